#!/bin/sh
set -eu
# PrairieLearn runs this as /grade/tests/run.sh.
root=$(cd "$(dirname "$0")/.." && pwd)
[ -x "$root/tests/bigstep" ] || chmod +x "$root/tests/bigstep"
exec "$root/tests/bigstep" autograde prairielearn "$root"
