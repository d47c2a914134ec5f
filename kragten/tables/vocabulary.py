"""The words that tables use, in English and Spanish. They match as whole words, never inside another."""

from ..basics.distributions import DISTRIBUTION
from ..basics.words import Words

# What stands in a cell in place of a number.
NOT_DETECTED = Words(
    "nd, n d, nn, n n, not detect*, no detect*, non detect*, none detect*, nondetect*, undetected",
    "absent, ausen*, no peak, sin pico",
)
BELOW_A_LIMIT = Words(
    "bdl, b d l, bql, b q l, blq, bld, blod, bloq, lod, loq, ld, lq, lc, nq, n q, trace*, traza*",
    "under, underrange, under range, below range, bajo rango",
)
ABOVE_A_LIMIT = Words(
    "over, overrange, over range, overflow, ovrflw, overload, out of range, above range, off scale",
    "satura*, fuera de rango, fuera de escala, sobre rango",
)
BELOW = Words("below, less than, menor, inferior, por debajo")
ABOVE = Words("above, greater than, mayor, superior, por encima")
NOT_MEASURED = Words("na, n a, nm, n m, s d, not measured, not analysed, not analyzed, no medido, no medida")
FAULTY = Words("error, err, invalid, invalido, invalida, rejected, rechazado, rechazada, void, anulado, anulada")
NO_FAULT = Words("ok, none, no, pass, passed, valid, valido, normal, ninguno, false, 0")

# What stands beside a figure in a sheet that computes its own uncertainty.
NO_NAME = Words("a, b, type a, type b, tipo a, tipo b, yes, no, si")
VALUE_ALONE = Words("value, values, valor, valores")
BESIDE_A_DISTRIBUTION = Words(NO_NAME, DISTRIBUTION, "distribution, distribucion, dist, k")
SCATTER = Words(
    "repeat*, repet*, reprodu*, precisi*, deviation, desviacion, sd, rsd, cv, type a, tipo a",
)
COEFFICIENT = Words("coef, coeff, coefficient, coeficiente, sensitivity coef*, coef* de sensibilidad, ci")
COVERAGE_FACTOR = Words("k, kp, coverage, cobertura, student, expansion")
EXPANDED = Words("expand*")
CONVERSION = Words("factor, conver*, sensit*, sensib*, coef*, per, por")
SMALL_WORD = Words("of, the, in, for, due, to, de, del, la, el, los, las, en, para, do, da")
"""Left out of a name that is made of a label."""
COMBINED = Words("combin*, expand*, uc, u c")
ONE_OCCASION = Words(
    "inj*, iny*, run, runs, scan, scans, vial, vials, viales, chromatogram*, cromatogram*, cycle, cycles, ciclo*",
    "corrida*, barrido*, simultane*",
)
PEAK = Words("area, areas, peak, peaks, pico, picos, internal, interno, istd")
SEPARATE_DETERMINATION = Words("blank, blanks, blanco, blancos, standardi*ation, normalizacion, estandarizacion")
UNCERTAINTY_OF = Words(
    "u, ur, uncertainty, uncertainty due to, uncertainty from, relative u, relative uncertainty, standard uncertainty",
    "incertidumbre, incertidumbre relativa, incertidumbre por, incertidumbre debida a, incerteza",
)

# Figures that sum up others.
MEAN = Words("mean, average, avg, media, promedio, prom, median, mediana")
TOTAL = Words("total, totals, totales, grand total, subtotal, sub total, total general, sum, suma")
EXTREME = Words("min, minimum, minimo, max, maximum, maximo")
COUNT = Words("n, count, number, numero")
RELATIVE_SPREAD = Words("rsd, rsu, cv, der")
SPREAD = Words(
    RELATIVE_SPREAD,
    "sd, s d, de, sem, stdev*, stddev*, sd dev*, st dev*, std dev*, standard deviation",
    "desv*, desv* est*, desv* tip*, desv* std, var, varian*, range, rango, err, error*, diff*, rpd",
)
SUMMARY = Words(MEAN, TOTAL, EXTREME, COUNT, SPREAD, "s")
BESIDE_A_SIGNAL = Words(SPREAD, "rt, tr, ret, ret time, retention, retention time, s n")
"""Figures that an instrument prints beside a response, and that are not responses."""

# What a heading says of its column.
RELATIVE = Words(RELATIVE_SPREAD, "rel, relative, relativa, relativo")
SIGNAL = Words(
    "area, areas, peak area, height, peak height, altura, abs, absorb*, signal, senal, resp, response*, respuesta*",
    "intensi*, count, counts, cuentas, cps, cts, od, emission, emision, au, a u, ua, u a, mau, uau, μau",
    "mau s, mau min, au s, au min, pa s, pa min, μv s, μv min, uv s, uv min, mv s, mv min",
)
REPLICATE = Words("r, rep, repl*, inj*, iny*, run, lectura, reading")
GROUP = Words(
    "day, days, dia, dias, lab, labs, laborator*, group*, grupo*, matri*, run, runs, serie*, batch*, lote*",
    "week*, semana*, analyst*, analista*",
)
COUNTER = Words(GROUP, "n, no, nr, num, #, id, sample, muestra, pair, par, round, ronda, vial, pos, position")
WEIGHT = Words("w, weight*, peso*, ponder*")
UNIT = Words("unit, units, unidad, unidades, ud, uds, uom")
FLAG = Words(
    "flag, flags, qualifier*, qual, error, errors, errores, alarm*, warning*, sign, signo, calificador, aviso*"
)
ANALYTE = Words(
    "analyte*, analito*, element, elemento, compound*, compuesto*, parameter, parametro, component, componente",
    "test, determinand, determinacion, ensayo, line, linename",
)
LIMIT = Words("limit, limits, limite, limites, spec, specification, especificacion, mrl, lmr, usl, lsl")
LOWER = Words("min, minimum, minimo, low, lower, inferior, lsl")
LIMIT_OF_THE_METHOD = Words("detect*, detecc*, quanti*, cuanti*, report*, lod, loq")
INTRODUCES_A_UNIT = Words(UNIT, "in, en, as, como")
