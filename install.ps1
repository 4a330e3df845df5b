<#
.SYNOPSIS
Installs, upgrades or removes xlforecast for Excel, for the current user.

.DESCRIPTION
Finds or fetches a Python, and runs scripts\install_windows.py with it. Needs no administrator.

.PARAMETER Uninstall
Removes the add-in and everything that this script made.

.PARAMETER Under
The folder in which to make the xlforecast folder. Give the same one to upgrade or uninstall.

.PARAMETER NoDoctor
Does not end by trying the add-in in Excel.

.EXAMPLE
powershell -ExecutionPolicy Bypass -File install.ps1
#>
[CmdletBinding()]
param(
    [switch]$Uninstall,
    [string]$Under = $env:LOCALAPPDATA,
    [switch]$NoDoctor
)

$uvVersion = '0.13.15'
# An exact patch: uv would reach a minor version through a junction, which some computers refuse.
$fetchedPython = 'cpython-3.13.18-windows-x86_64-none'
$anyPython = '>=3.11,<3.15'
$rules = @{
    'D4F940AB-401B-4EFC-AADC-AD5F3C50688A' = 'Block all Office applications from creating child processes'
    '92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B' = 'Block Win32 API calls from Office macros'
    '01443614-CD74-433A-B99E-2ECDC07BFC25' = 'Block executable files from running unless they meet a prevalence, age, or trusted list'
}

function Get-Setting([string]$Key, [string]$Name) {
    (Get-ItemProperty -LiteralPath "Registry::$Key" -ErrorAction SilentlyContinue).$Name
}

function Get-Policies {
    if ((Get-Setting 'HKEY_LOCAL_MACHINE\System\CurrentControlSet\Control\CI\Policy' 'VerifiedAndReputablePolicyState') -eq 1) { 'Smart App Control' }
    $intune = Get-Setting 'HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Windows Defender\Policy Manager' 'ASRRules'
    foreach ($id in $rules.Keys) {
        $managed = Get-Setting 'HKEY_LOCAL_MACHINE\Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules' $id
        $own = Get-Setting 'HKEY_LOCAL_MACHINE\Software\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules' $id
        if ("$intune $id=$managed $id=$own" -match "$id=[16]") { "the Defender rule '$($rules[$id])'" }
    }
}

# The Microsoft Store's Python would keep the add-in's files and settings where Excel cannot see them.
function Get-SignedPythons {
    foreach ($version in @('3.13', '3.14', '3.12', '3.11')) {
        foreach ($hive in @('HKEY_CURRENT_USER', 'HKEY_LOCAL_MACHINE')) {
            $path = Get-Setting "$hive\Software\Python\PythonCore\$version\InstallPath" 'ExecutablePath'
            if (-not $path -or $path -like '*\WindowsApps\*' -or -not (Test-Path -LiteralPath $path)) { continue }
            if ((Get-AuthenticodeSignature -LiteralPath $path).Status -eq 'Valid') { $path }
        }
    }
}

function Save-Uv([string]$Folder) {
    Write-Host 'Fetching uv, which installs Python and its packages...'
    $null = [IO.Directory]::CreateDirectory($Folder)
    [Net.ServicePointManager]::SecurityProtocol = [Net.ServicePointManager]::SecurityProtocol -bor [Net.SecurityProtocolType]::Tls12
    $client = New-Object Net.WebClient
    $problem = "uv could not be fetched. Check the internet connection, or put uv.exe in $Folder yourself."
    try { $client.DownloadFile("https://astral.sh/uv/$uvVersion/install.ps1", "$Folder\install-uv.ps1") } catch { throw "$problem $_" }
    $env:UV_UNMANAGED_INSTALL = $Folder
    & powershell.exe -NoProfile -ExecutionPolicy Bypass -File "$Folder\install-uv.ps1"
    if (-not (Test-Path -LiteralPath "$Folder\uv.exe")) { throw $problem }
}

$policies = @(Get-Policies) -join ' and '
$callersSettings = @($env:UV_PYTHON_INSTALL_DIR, $env:UV_UNMANAGED_INSTALL)
try {
    if ($ExecutionContext.SessionState.LanguageMode -ne 'FullLanguage') { throw 'AppLocker or App Control restricts scripts here. Ask your IT department to allow this one.' }
    # PowerShell 5.1 passes 'C:\My Tools\' on with a quote for its last backslash, and any later options inside it.
    if ($Under.Contains('"')) { throw 'Leave out the backslash at the end of the -Under folder.' }
    $root = [IO.Path]::Combine($ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Under), 'xlforecast')
    if ($Uninstall -and -not (Test-Path -LiteralPath $root)) {
        Write-Host "Nothing is installed in $root."
        return
    }
    if ($policies) { Write-Host "This computer has $policies turned on, which may block xlforecast: see docs\excel.md. Press Ctrl+C to stop." -ForegroundColor Yellow }

    # With 'Stop', PowerShell 5.1 takes uv's progress lines for a failure when the output is redirected.
    $ErrorActionPreference = 'Continue'
    $uv = "$root\uv\uv.exe"
    if (-not (Test-Path -LiteralPath $uv)) { Save-Uv "$root\uv" }
    $env:UV_PYTHON_INSTALL_DIR = "$root\python"
    $pythons = @(Get-SignedPythons)
    if (-not $Uninstall) { $pythons += $fetchedPython }
    foreach ($python in $pythons + $anyPython) {
        $run = @('run', '--no-project', '--no-cache', '--system-certs', '--python', $python, 'python', '-I')
        # Left to choose, uv may take the Microsoft Store's.
        & $uv @run -c "import sys; raise SystemExit(3 * ('WindowsApps' in sys.base_prefix))"
        if ($LASTEXITCODE -eq 0) { break }
    }
    if ($LASTEXITCODE -eq 3) { throw "The only Python here is the Microsoft Store's, which Excel cannot use. Install Python 3.13 from python.org, and run this again." }
    if ($LASTEXITCODE -ne 0) { throw 'No Python could be fetched or started. Install Python 3.13 from python.org, and run this again.' }

    $options = @($root)
    if ($Uninstall) { $options += '--uninstall' }
    if ($NoDoctor) { $options += '--no-doctor' }
    & $uv @run "$PSScriptRoot\scripts\install_windows.py" @options
    if ($LASTEXITCODE -ne 0) { throw 'That did not succeed: see the message above.' }

    if ($Uninstall) {
        # Neither of these could delete itself. uv's junctions go first. Remove-Item -Recurse can fail with "not empty".
        foreach ($folder in @("$root\python", "$root\uv")) {
            if (-not (Test-Path -LiteralPath $folder)) { continue }
            foreach ($link in @(Get-ChildItem -LiteralPath $folder -Force -Attributes ReparsePoint)) { $link.Delete() }
            [IO.Directory]::Delete($folder, $true)
        }
        if (@(Get-ChildItem -LiteralPath $root -Force).Count -eq 0) { Remove-Item -LiteralPath $root }
        Write-Host 'xlforecast is removed.'
    }
} catch {
    Write-Host $_.Exception.Message -ForegroundColor Red
    if ($policies) { Write-Host "If Windows blocked a file, the cause is $policies." -ForegroundColor Red }
    exit 1
} finally {
    $env:UV_PYTHON_INSTALL_DIR = $callersSettings[0]
    $env:UV_UNMANAGED_INSTALL = $callersSettings[1]
}
