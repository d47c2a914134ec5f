; The Windows installer. packaging/installer.py compiles it, and defines
; VERSION, BUNDLE_FILES, FILE_LIST, ICON, KILOBYTES and INSTALLER.

; Wine without its 32-bit half runs only a 64-bit installer. NSIS for Windows makes only 32-bit ones.
!ifdef FOR_64_BITS
  Target amd64-unicode
!else
  Target x86-unicode
!endif
SetCompressor /SOLID lzma
SetCompressorDictSize 32 ; large enough to see that the two programs are nearly the same

!include LogicLib.nsh
!include MUI2.nsh
!include WinMessages.nsh
!include WinVer.nsh
!include WordFunc.nsh
!include x64.nsh

!define WINDOW "$INSTDIR\kragten-window.exe"
!define CLASSES "Software\Classes"
!define FILE_KIND "Kragten.Budget"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Kragten"
!define EXIT_IN_USE 3
!define EXIT_UNSUPPORTED 4

Name "Kragten"
OutFile "${INSTALLER}"
BrandingText "Kragten ${VERSION}"
ManifestDPIAware true
AllowSkipFiles off

; Everything goes in the user's own folders and registry, so no administrator is asked.
RequestExecutionLevel user
InstallDir "$LOCALAPPDATA\Programs\Kragten"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 ProductName "Kragten"
VIAddVersionKey /LANG=0 ProductVersion "${VERSION}"
VIAddVersionKey /LANG=0 FileVersion "${VERSION}"
VIAddVersionKey /LANG=0 FileDescription "Kragten Setup"
VIAddVersionKey /LANG=0 LegalCopyright "The Kragten developers"

; ---- Pages and texts. Windows' own language chooses between English and Spanish.

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_FINISHPAGE_SHOWREADME ""
!define MUI_FINISHPAGE_SHOWREADME_TEXT "$(DesktopShortcut)"
!define MUI_FINISHPAGE_SHOWREADME_FUNCTION AddDesktopShortcut
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(WorkStays)"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Spanish

!macro Text name english spanish
  LangString ${name} ${LANG_ENGLISH} "${english}"
  LangString ${name} ${LANG_SPANISH} "${spanish}"
!macroend

!insertmacro Text Welcome \
  "This installs Kragten ${VERSION} for you alone, and needs no administrator.$\r$\n$\r$\nIf you have another version, it is replaced. Your budgets and settings are kept." \
  "Kragten ${VERSION} se instalará solo para usted, sin permisos de administrador.$\r$\n$\r$\nSi tiene otra versión, se sustituirá. Sus presupuestos y preferencias se conservan."
!insertmacro Text DesktopShortcut "Put a shortcut on the desktop" "Crear un acceso directo en el escritorio"
!insertmacro Text OpenWith "Open with Kragten" "Abrir con Kragten"
!insertmacro Text WorkStays \
  "Kragten will be removed. Your budgets and settings are kept." \
  "Se desinstalará Kragten. Sus presupuestos y preferencias se conservan."
!insertmacro Text InUse \
  "Kragten is open. Save your work, close Kragten, and then press Retry." \
  "Kragten está abierto. Guarde su trabajo, cierre Kragten y pulse «Reintentar»."
!insertmacro Text Unsupported \
  "Kragten needs 64-bit Windows 10 or later." \
  "Kragten necesita Windows 10 de 64 bits o posterior."
!insertmacro Text PathTooLong \
  "Your PATH variable is too long to change safely, so it was left as it is. This affects only the kragten command, whose folder is $INSTDIR." \
  "Su variable PATH es demasiado larga para cambiarla con seguridad y se ha dejado como estaba. Esto solo afecta a la orden kragten, cuya carpeta es $INSTDIR."

; ---- Steps that the installer and the uninstaller share

; Windows lets nobody write to a program while it runs.
!macro WaitUntilClosed program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(InUse)" /SD IDCANCEL IDCANCEL`
      SetErrorLevel ${EXIT_IN_USE}
      Quit
    ${EndIf}
  ${Loop}
!macroend

; Remove what a copy's own list names. A folder goes only if it is empty, so a user's file is never lost.
!macro RemoveCopy folder
  !insertmacro WaitUntilClosed "${folder}\kragten-window.exe"
  !insertmacro WaitUntilClosed "${folder}\kragten.exe"
  ClearErrors
  FileOpen $0 "${folder}\installed-files.txt" r
  ${IfNot} ${Errors}
    ${Do}
      ClearErrors
      FileReadUTF16LE $0 $1
      ${If} ${Errors}
        ${Break}
      ${EndIf}
      StrCpy $1 $1 -2 ; without the end of the line
      Delete "${folder}\$1"
      RMDir "${folder}\$1"
    ${Loop}
    FileClose $0
    Delete "${folder}\installed-files.txt"
    Delete "${folder}\uninstall.exe"
    RMDir "${folder}"
  ${EndIf}
!macroend

; Add a folder to the user's PATH (sign +) or take it out (sign -), and change nothing else in it.
; NSIS reads a long text as an empty one, so the length is asked of Windows first.
!macro ChangePath sign folder
  StrCpy $1 0
  ; The numbers mean HKEY_CURRENT_USER, and a value of any type with its %VARIABLES% unexpanded.
  System::Call 'advapi32::RegGetValueW(p -2147483647, w "Environment", w "Path", i 0x1000FFFF, p 0, p 0, *i r1r1)'
  IntOp $1 $1 / 2 ; bytes to letters
  StrLen $2 ";;;${folder}"
  !if "${sign}" == "+"
    IntOp $1 $1 + $2
  !else
    IntOp $1 $1 + 2
  !endif
  ${If} $1 >= ${NSIS_MAX_STRLEN}
    MessageBox MB_OK|MB_ICONINFORMATION "$(PathTooLong)" /SD IDOK
  ${Else}
    ReadRegStr $0 HKCU Environment Path
    ${WordReplace} ";$0;" ";${folder};" ";" "+" $0
    StrCpy $0 $0 -1 1 ; without the two semicolons just added
    !if "${sign}" == "+"
      StrCpy $1 $0 1 -1 ; the last letter
      ${If} $0 == ""
        StrCpy $0 "${folder}"
      ${ElseIf} $1 == ";" ; as Windows leaves it; an empty entry could end the search for a command
        StrCpy $0 "$0${folder};"
      ${Else}
        StrCpy $0 "$0;${folder}"
      ${EndIf}
    !endif
    ${If} $0 == ""
      DeleteRegValue HKCU Environment Path
    ${Else}
      WriteRegExpandStr HKCU Environment Path $0
    ${EndIf}
  ${EndIf}
!macroend

; Tell open programs, such as Explorer, that the PATH and the menus of files have changed.
!macro AnnounceChanges
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
  System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'
!macroend

; ---- Installing

; Offer Kragten in a file's menu. The program that a double click opens stays as it is.
!macro OfferToOpen suffix
  WriteRegStr HKCU "${CLASSES}\${suffix}\OpenWithProgids" "${FILE_KIND}" ""
  WriteRegStr HKCU "${CLASSES}\SystemFileAssociations\${suffix}\shell\Kragten" "" "$(OpenWith)"
  WriteRegStr HKCU "${CLASSES}\SystemFileAssociations\${suffix}\shell\Kragten" Icon "${WINDOW}"
  WriteRegStr HKCU "${CLASSES}\SystemFileAssociations\${suffix}\shell\Kragten" NeverDefault ""
  WriteRegStr HKCU "${CLASSES}\SystemFileAssociations\${suffix}\shell\Kragten\command" "" '"${WINDOW}" "%1"'
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
  ${OrIfNot} ${RunningX64}
    MessageBox MB_OK|MB_ICONSTOP "$(Unsupported)" /SD IDOK
    SetErrorLevel ${EXIT_UNSUPPORTED}
    Quit
  ${EndIf}
FunctionEnd

Function AddDesktopShortcut
  CreateShortcut "$DESKTOP\Kragten.lnk" "${WINDOW}"
FunctionEnd

Section
  ReadRegStr $R0 HKCU "${UNINSTALL_KEY}" InstallLocation
  ${If} $R0 != ""
  ${AndIf} $R0 != $INSTDIR
    !insertmacro RemoveCopy $R0
    !insertmacro ChangePath - $R0
  ${EndIf}
  !insertmacro RemoveCopy $INSTDIR

  ; The list and the uninstaller come first, so that an installation that is cut short can be removed too.
  SetOutPath $INSTDIR
  File "${FILE_LIST}"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Kragten"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "${WINDOW}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "The Kragten developers"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
  File /r "${BUNDLE_FILES}"

  CreateShortcut "$SMPROGRAMS\Kragten.lnk" "${WINDOW}"
  WriteRegStr HKCU "${CLASSES}\${FILE_KIND}\shell\open\command" "" '"${WINDOW}" "%1"'
  !insertmacro OfferToOpen .xlsx
  !insertmacro OfferToOpen .toml
  !insertmacro ChangePath + $INSTDIR
  !insertmacro AnnounceChanges
SectionEnd

; ---- Uninstalling

!macro WithdrawOffer suffix
  DeleteRegValue HKCU "${CLASSES}\${suffix}\OpenWithProgids" "${FILE_KIND}"
  DeleteRegKey HKCU "${CLASSES}\SystemFileAssociations\${suffix}\shell\Kragten"
!macroend

Section Uninstall
  SetOutPath $TEMP ; Windows does not remove the folder that a program works in
  !insertmacro RemoveCopy $INSTDIR
  Delete "$SMPROGRAMS\Kragten.lnk"
  Delete "$DESKTOP\Kragten.lnk"
  !insertmacro WithdrawOffer .xlsx
  !insertmacro WithdrawOffer .toml
  DeleteRegKey HKCU "${CLASSES}\${FILE_KIND}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro ChangePath - $INSTDIR
  !insertmacro AnnounceChanges
SectionEnd
