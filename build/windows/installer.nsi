; Installs for one user, so it needs no administrator. build/windows.go gathers the files, and defines VERSION and COPYRIGHT.
Unicode true
; Debian's NSIS can make a 64-bit installer, which also runs under a Wine without 32-bit libraries.
!if /FileExists "${NSISDIR}\Stubs\zlib-amd64-unicode"
  Target amd64-unicode
!endif
ManifestDPIAware true
RequestExecutionLevel user
Name "Countersign"
OutFile "installer.exe"
InstallDir "$LOCALAPPDATA\Programs\Countersign"

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define CURRENT_USER -2147483647 ; HKEY_CURRENT_USER
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Countersign"
!define WEBVIEW2_KEY "Software\Microsoft\EdgeUpdate\Clients\{F3017226-FE2A-4295-8BDF-00C3A9A7E4C5}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Countersign"
VIAddVersionKey FileDescription "Countersign installer"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "${COPYRIGHT}"

!define MUI_ICON "icon.ico"
!define MUI_UNICON "icon.ico"
!define MUI_FINISHPAGE_TEXT "Countersign is in the Start menu. In a new terminal, its commands start with countersign."
!define MUI_FINISHPAGE_RUN "$INSTDIR\Countersign.exe"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; EditPath takes $INSTDIR\bin off the user's PATH, and with "add" puts it at the end.
; NSIS cuts its own strings at 1,024 characters, so the PATH stays in a buffer, as ";PATH;".
!macro EditPath action
  System::Alloc 140000
  Pop $0
  IntPtrOp $1 $0 + 2
  System::Call 'kernel32::lstrcpyW(p r0, w ";")'
  ; The flags ask for either type of string, unexpanded. Error 2 means that there is no PATH yet.
  System::Call 'advapi32::RegGetValueW(p ${CURRENT_USER}, w "Environment", w "Path", i 0x10000006, p 0, p r1, *i 131072) i .r2'
  ${If} $2 = 0
  ${OrIf} $2 = 2
    System::Call 'kernel32::lstrlenW(p r1) i .r2'
    ${If} $2 > 0
      System::Call 'kernel32::lstrcatW(p r0, w ";")'
    ${EndIf}
    StrCpy $5 ";$INSTDIR\bin;"
    System::Call 'shlwapi::StrStrIW(p r0, w r5) p .r2'
    ${If} $2 P<> 0
      StrLen $3 ";$INSTDIR\bin"
      IntOp $3 $3 * 2
      IntPtrOp $3 $2 + $3
      System::Call 'kernel32::lstrlenW(p r3) i .r4'
      IntOp $4 $4 * 2
      IntOp $4 $4 + 2
      System::Call 'kernel32::RtlMoveMemory(p r2, p r3, p r4)'
    ${EndIf}
    !if ${action} == add
      StrCpy $5 "$INSTDIR\bin;"
      System::Call 'kernel32::lstrcatW(p r0, w r5)'
    !endif
    System::Call 'kernel32::lstrlenW(p r1) i .r2'
    ${If} $2 = 0
      DeleteRegValue HKCU "Environment" "Path"
    ${Else}
      ; The last semicolon becomes the terminator. Type 2 is REG_EXPAND_SZ.
      IntOp $2 $2 * 2
      IntPtrOp $3 $0 + $2
      System::Call '*$3(&i2 0)'
      System::Call 'advapi32::RegSetKeyValueW(p ${CURRENT_USER}, w "Environment", w "Path", i 2, p r1, i r2)'
    ${EndIf}
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
  ${Else}
    DetailPrint "Your PATH could not be read, and was left as it is."
  ${EndIf}
  System::Free $0
!macroend

; Windows will not delete a running program, which is how one is noticed.
!macro RemovePrograms
  ${Do}
    ClearErrors
    Delete "$INSTDIR\Countersign.exe"
    Delete "$INSTDIR\bin\countersign.exe"
    ${IfNot} ${Errors}
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Countersign is running. Close it, then retry." /SD IDCANCEL IDCANCEL`
      Abort
    ${EndIf}
  ${Loop}
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
  ${OrIfNot} ${RunningX64}
    MessageBox MB_ICONSTOP "Countersign needs 64-bit Windows 10 or later." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Function NeedWebView2
  SetRegView 32
  ReadRegStr $0 HKLM "${WEBVIEW2_KEY}" "pv"
  ${If} $0 == ""
  ${OrIf} $0 == "0.0.0.0"
    ReadRegStr $0 HKCU "${WEBVIEW2_KEY}" "pv"
  ${EndIf}
  ${If} $0 == ""
  ${OrIf} $0 == "0.0.0.0"
    DetailPrint "Installing Microsoft's WebView2, which draws the window"
    InitPluginsDir
    File "/oname=$PLUGINSDIR\MicrosoftEdgeWebview2Setup.exe" "MicrosoftEdgeWebview2Setup.exe"
    ClearErrors
    ExecWait '"$PLUGINSDIR\MicrosoftEdgeWebview2Setup.exe" /silent /install' $0
    ${If} ${Errors}
    ${OrIf} $0 <> 0
      MessageBox MB_ICONEXCLAMATION "WebView2 could not be installed. The window will offer to try again. The commands work without it." /SD IDOK
    ${EndIf}
  ${EndIf}
FunctionEnd

Section
  !insertmacro RemovePrograms
  ; The two names differ only in case, so they need two folders.
  SetOutPath "$INSTDIR\bin"
  File "/oname=countersign.exe" "console.exe"
  SetOutPath "$INSTDIR"
  File "/oname=Countersign.exe" "window.exe"
  File "/oname=LICENSE.txt" "LICENSE"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Countersign.lnk" "$INSTDIR\Countersign.exe"
  !insertmacro EditPath add

  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Countersign"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\Countersign.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" Publisher "The Countersign authors"
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
  Call NeedWebView2
SectionEnd

; The data folder stays.
Section Uninstall
  !insertmacro RemovePrograms
  !insertmacro EditPath remove
  Delete "$SMPROGRAMS\Countersign.lnk"
  Delete "$INSTDIR\LICENSE.txt"
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR\bin"
  RMDir "$INSTDIR"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
SectionEnd
