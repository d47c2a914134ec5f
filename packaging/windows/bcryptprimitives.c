/* A stand-in for Windows' bcryptprimitives.dll, which Wine 8 lacks.
 *
 * Libraries written in Rust, such as python-calamine, take their random bytes from it.
 * It is never part of the installer.
 */
#include <windows.h>
#include <bcrypt.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *buffer, SIZE_T length)
{
    NTSTATUS status = BCryptGenRandom(NULL, buffer, (ULONG)length, BCRYPT_USE_SYSTEM_PREFERRED_RNG);
    return BCRYPT_SUCCESS(status);
}
