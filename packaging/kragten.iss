; The Windows installer. bundle.py compiles it, and gives it Version.

[Setup]
AppId=Kragten
AppName=Kragten
AppVersion={#Version}
; For the one user, under their own folder, so no administrator is asked.
PrivilegesRequired=lowest
DefaultDirName={autopf}\Kragten
DisableDirPage=yes
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
SourceDir=..\dist
OutputDir=.
OutputBaseFilename=kragten-{#Version}-setup
UninstallDisplayIcon={app}\kragten.exe

[Languages]
Name: "en"; MessagesFile: "compiler:Default.isl"
Name: "es"; MessagesFile: "compiler:Languages\Spanish.isl"

[Tasks]
Name: "desktop"; Description: "{cm:CreateDesktopIcon}"

[InstallDelete]
; The libraries of an earlier version must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "kragten\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\Kragten"; Filename: "{app}\kragten.exe"
Name: "{autodesktop}\Kragten"; Filename: "{app}\kragten.exe"; Tasks: desktop

[Run]
Filename: "{app}\kragten.exe"; Description: "{cm:LaunchProgram,Kragten}"; Flags: postinstall nowait skipifsilent
