"""Match whole words and phrases, whatever their letter case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    """Return the words and numbers of a text, in lower case and without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text[:300]).casefold()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+|\d+|[#±]", plain))


class Words:
    """A set of words and phrases, in any letter case, with or without accents and punctuation.

    They are listed with commas between them. A * stands for any ending: `desv*` is desv, desvío or desviación.
    """

    def __init__(self, *lists: "str | Words") -> None:
        self.phrases: list[str] = []
        for part in lists:
            if isinstance(part, Words):
                self.phrases += part.phrases
            else:
                self.phrases += [phrase.strip() for phrase in part.split(",")]
        longest_first = sorted(self.phrases, key=len, reverse=True)
        choices = "|".join(re.escape(phrase).replace(r"\*", r"\w*") for phrase in longest_first)
        self._pattern = re.compile(rf"(?<!\S)(?:{choices})(?!\S)")

    def matches(self, text: str) -> bool:
        """Tell whether the whole text is one of the phrases."""
        return bool(self._pattern.fullmatch(" ".join(words_of(text))))

    def found_in(self, text: str) -> bool:
        """Tell whether one of the phrases stands anywhere in the text."""
        return bool(self._pattern.search(" ".join(words_of(text))))

    def starts(self, text: str) -> bool:
        """Tell whether the text begins with one of the phrases."""
        return bool(self._pattern.match(" ".join(words_of(text))))

    def removed_from(self, text: str) -> str:
        """Return the other words of the text, as `words_of` spells them."""
        return " ".join(self._pattern.sub("", " ".join(words_of(text))).split())
