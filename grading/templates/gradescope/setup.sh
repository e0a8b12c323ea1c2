#!/usr/bin/env bash
# The binary is static, so there is nothing to install.
set -euo pipefail
chmod +x "$(dirname "$0")/bigstep"
