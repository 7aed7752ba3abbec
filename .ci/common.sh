# shellcheck shell=bash
# What the scripts in this folder share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

fail() {
    echo "$(basename "$0"): $*" >&2
    exit 1
}

# Installs those of the named Debian packages that are missing.
install_packages() {
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Runs SmokeTests against a program.
smoke_test() {
    local report tests=$root/tests/Server.Tests/bin/Debug/net10.0/RespLru.Server.Tests.dll
    if [ -z "${RESPLRU_TESTS_ARE_BUILT:-}" ]; then
        dotnet build "$root/tests/Server.Tests" --verbosity quiet
        RESPLRU_TESTS_ARE_BUILT=1
    fi
    report=$(RESPLRU_PROGRAM=$1 dotnet "$tests" -noLogo -noColor -failSkips -class '*.SmokeTests' 2>&1) &&
        [[ $report == *'Total: '[1-9]* ]] || fail "the smoke test of $1 failed:"$'\n'"$report"
    grep 'Total: ' <<<"$report"
}
