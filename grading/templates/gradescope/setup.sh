#!/usr/bin/env bash
# The binary is static, so it needs no libraries.
set -euo pipefail
chmod +x "$(dirname "$0")/bigstep"
