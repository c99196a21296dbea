@echo off
rem Installs Squall on Windows.
setlocal
set "SQUALL=%~dp0squall.exe"
if not exist "%SQUALL%" (
    echo Right-click the zip file and choose "Extract All". Then open Install in the new folder.
    pause
    exit /b 1
)
rem Only an administrator can write to the folders that every host looks in, so Windows asks for that right.
powershell -NoProfile -Command "Start-Process -FilePath $env:SQUALL -ArgumentList install -Verb RunAs -WindowStyle Hidden -Wait" 2>nul
rem The second run is the user's own. It adds their presets, installs for them alone if they refused, and reports.
"%SQUALL%" install
set STATUS=%ERRORLEVEL%
pause
exit /b %STATUS%
