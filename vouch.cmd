@echo off
rem Runs a Vouch command on Windows. In a clone it builds the jars first, for each new commit or on "vouch build".
setlocal
set "ROOT=%~dp0."
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"

"%JAVA%" -version >nul 2>&1
if errorlevel 1 goto nojava
rem Java 17 is the first to know this option.
"%JAVA%" --enable-native-access=ALL-UNNAMED -version >nul 2>&1
if errorlevel 1 goto oldjava
for %%c in (add lab install-kernel test refresh package docs javadoc bench) do if "%~1"=="%%c" goto needsbash

set "LIB=%ROOT%\lib"
if not exist "%ROOT%\pom.xml" goto run
set "LIB=%ROOT%\.vouch\windows"
set "COMMIT=unknown"
for /f %%h in ('git -C "%ROOT%" rev-parse HEAD 2^>nul') do set "COMMIT=%%h"
if "%~1"=="build" goto build
if exist "%LIB%\built-%COMMIT%" goto run

:build
where mvn >nul 2>&1
if errorlevel 1 goto nomaven
if exist "%LIB%" rmdir /s /q "%LIB%"
mkdir "%LIB%" 2>nul
if not exist "%LIB%" goto readonly
echo Building Vouch. The first time, this also downloads its libraries. 1>&2
call mvn -B -q -f "%ROOT%\pom.xml" -pl toolkit/cli,toolkit/course,papers-repro,toolkit/bench -am -Dquick -Dmaven.test.skip=true clean package >"%ROOT%\.vouch\build.log" 2>&1
if errorlevel 1 goto nobuild
for %%d in (toolkit\bench\target\lib papers-repro\target\lib toolkit\cli\target\lib toolkit\cli\target toolkit\course\target papers-repro\target) do copy /y "%ROOT%\%%d\*.jar" "%LIB%" >nul
echo built>"%LIB%\built-%COMMIT%"
if "%~1"=="build" exit /b 0

:run
if "%~1"=="repro" goto repro
"%JAVA%" -XX:MaxRAMPercentage=70 -Djava.awt.headless=true "-Dvouch.root=%ROOT%" %JAVA_OPTS% -cp "%LIB%\*" vouch.cli.Main %*
exit /b %errorlevel%

:repro
shift
"%JAVA%" -XX:MaxRAMPercentage=70 -Djava.awt.headless=true "-Dvouch.root=%ROOT%" %JAVA_OPTS% -cp "%LIB%\*" vouch.repro.ReproCommand %1 %2 %3 %4 %5 %6 %7 %8 %9
exit /b %errorlevel%

:nojava
echo Error: Java was not found. Install a JDK, version 17 or later, and put it on the PATH or in JAVA_HOME. 1>&2
exit /b 2

:oldjava
echo Error: This Java is too old. Install a JDK, version 17 or later, or point JAVA_HOME at one. 1>&2
exit /b 2

:needsbash
echo Error: "vouch %~1" needs Bash. Run it in WSL, or see docs\installing.md for notebooks on Windows. 1>&2
exit /b 2

:nomaven
echo Error: Maven was not found. Install Maven 3.8 or later, so that mvn is on the PATH. 1>&2
exit /b 2

:readonly
echo Error: This folder cannot be written. Work in a copy that you own. 1>&2
exit /b 2

:nobuild
echo Error: The build failed. Check the network, and that Java is a full JDK. The details are in .vouch\build.log. 1>&2
exit /b 2
