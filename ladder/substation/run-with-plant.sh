#!/bin/sh
# Runs the bay against its model in a second process: the rack over Modbus TCP, and the meters over Modbus RTU
# on a pair of ptys. It needs socat. Its arguments go to `stile run`. STILE names the command if it is not on the PATH,
# and RACK_PORT another port than 5021.
set -eu
stile=${STILE:-stile}
bay=$(dirname "$0")
for tool in socat "$stile"; do
    command -v "$tool" >/dev/null || { echo "This needs $tool, which is not on the PATH." >&2; exit 1; }
done
scratch=$(mktemp -d)
helpers=
trap 'kill $helpers 2>/dev/null; wait; rm -r "$scratch"' EXIT

# Runs a command until it succeeds, for half a minute at most, and as long as the last helper lives.
await() {
    for _ in $(seq 300); do
        "$@" && return
        kill -0 "$!" 2>/dev/null || break
        sleep 0.1
    done
    cat "$scratch/log" >&2
    exit 1
}

# In sessions of their own, so that they outlast a Ctrl-C and take the PLC's safe values.
setsid socat "pty,rawer,link=$scratch/plc" "pty,rawer,link=$scratch/plant" 2>"$scratch/log" &
helpers=$!
await test -e "$scratch/plc" -a -e "$scratch/plant"
setsid "$stile" run "$bay/model/plant" --state "$scratch/state" --endpoint "/dev/ttyUSB1=$scratch/plant" \
    --endpoint "127.0.0.1:5021=${RACK_PORT:-5021}" 2>"$scratch/log" &
helpers="$! $helpers"
await grep -q 'RUN: ' "$scratch/log"
rack=$(sed -n 's/.*TCP server listening on //p' "$scratch/log")

"$stile" run "$bay" --endpoint "meter1=$scratch/plc" --endpoint "rack=$rack" "$@" &
plc=$!
trap 'kill "$plc" 2>/dev/null' INT TERM HUP
# A signal ends a wait early.
until wait "$plc"; do
    status=$?
    kill -0 "$plc" 2>/dev/null || exit "$((status > 128 ? 0 : status))"
done
