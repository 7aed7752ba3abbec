# shellcheck shell=bash
# Builds for another system, and runs the result here: win-x64 under wine, linux-arm64 under qemu.
# shellcheck source=.ci/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# Inside the checkout, since some tests look for its files above their own folder.
out=$root/artifacts/platforms
export WINEPREFIX=$out/wine WINEDEBUG=-all WINEDLLOVERRIDES=winedbg.exe=

# Publishes a project for a system, into $out/SYSTEM/NAME.
publish_for() {
    local system=$1 project=$2
    shift 2
    dotnet publish "$root/$project" --runtime "$system" --output "$out/$system/$(basename "$project")" \
        --artifacts-path "$out/build" --verbosity quiet -p:RunAnalyzers=false "$@"
}

# Wine's services are started here to stay, or they would inherit a test's pipes and hold them open.
start_wine() {
    trap 'wineserver --kill || true' EXIT
    wineserver --kill || true
    wineserver --wait
    # The overrides keep the set-up from asking to download Mono and a browser engine.
    wineserver --persistent && WINEDLLOVERRIDES='mscoree=;mshtml=' wine wineboot --init && wine winecfg -v win10
}

# Makes a system ready, and sets $emulator to the words that run one of its programs, and $exe to their suffix.
start_emulator() {
    # .NET's double mapping of compiled code works under neither emulator.
    emulator=(env DOTNET_EnableWriteXorExecute=0)
    case $1 in
    win-x64)
        install_packages wine wine64
        mkdir -p "$WINEPREFIX"
        start_wine >"$out/wine.log" 2>&1 </dev/null || fail "wine did not start: $(cat "$out/wine.log")"
        emulator+=(wine)
        exe=.exe
        ;;
    linux-arm64)
        install_packages qemu-user-static libc6-arm64-cross libstdc++6-arm64-cross
        # A child that qemu forks from a program with threads can deadlock. GLib's own allocator is a known cause.
        emulator+=(G_SLICE=always-malloc qemu-aarch64-static -L /usr/aarch64-linux-gnu)
        exe=
        ;;
    *) fail "no emulator for $1; there are win-x64 and linux-arm64" ;;
    esac
}

# Publishes resplru for a system, and sets $launcher to a script that runs it under the emulator.
publish_program() {
    publish_for "$1" src/Cli
    launcher=$out/$1/resplru
    printf '#!/usr/bin/env bash\nexec %s"$@"\n' "$(printf '%q ' "${emulator[@]}" "$out/$1/Cli/resplru$exe")" >"$launcher"
    chmod +x "$launcher"
}
