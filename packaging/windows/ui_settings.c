/* A stand-in for Windows.UI.ViewManagement.UISettings, which Wine 8 lacks.
 *
 * Qt asks this class for the desktop's colours as it starts, and stops if it cannot.
 * The stand-in answers as a light desktop does. It is never part of the installer.
 */
#define COBJMACROS
#include <windows.h>
#include <inspectable.h>

typedef struct { BYTE alpha, red, green, blue; } Colour;
enum { BACKGROUND, FOREGROUND };

/* IActivationFactory and IUISettings3 both begin as IInspectable does, and Qt calls only the method after that. */
typedef struct { IInspectableVtbl inspectable; void *first_method; } Methods;

static HRESULT WINAPI query_interface(IInspectable *object, REFIID wanted, void **answer)
{
    *answer = object;
    return S_OK;
}

/* The two objects are static, so their references need no counting. */
static ULONG WINAPI keep_alive(IInspectable *object)
{
    return 2;
}

#define INSPECTABLE {.QueryInterface = query_interface, .AddRef = keep_alive, .Release = keep_alive}

static HRESULT WINAPI get_color_value(IInspectable *object, int role, Colour *colour)
{
    switch (role) {
    case BACKGROUND:
        *colour = (Colour){255, 255, 255, 255};
        break;
    case FOREGROUND:
        *colour = (Colour){255, 0, 0, 0};
        break;
    default: /* the accent and its shades */
        *colour = (Colour){255, 0, 103, 192};
    }
    return S_OK;
}

static Methods settings_methods = {INSPECTABLE, get_color_value};
static IInspectable settings = {&settings_methods.inspectable};

static HRESULT WINAPI activate_instance(IInspectable *object, IInspectable **instance)
{
    *instance = &settings;
    return S_OK;
}

static Methods factory_methods = {INSPECTABLE, activate_instance};
static IInspectable factory = {&factory_methods.inspectable};

__declspec(dllexport) HRESULT WINAPI DllGetActivationFactory(HSTRING class_name, IInspectable **answer)
{
    *answer = &factory;
    return S_OK;
}
