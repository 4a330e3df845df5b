#!/bin/sh
# Install all that the tests need, then lint, type-check and test. Arguments go to pytest.
set -eu
cd "$(dirname "$0")/.."

sh scripts/apt.sh libreoffice-calc libreoffice-script-provider-python python3-uno poppler-utils fonts-crosextra-carlito git \
    chromium xvfb xdotool
command -v npm >/dev/null || sh scripts/apt.sh npm
npm install --no-package-lock --no-audit --no-fund --silent
npm run --silent check
python3 run.py --with test
.venv/bin/ruff check .
.venv/bin/ruff format --check .
.venv/bin/mypy
OMP_NUM_THREADS=1 .venv/bin/pytest --numprocesses auto --maxprocesses 4 --dist loadfile "$@"
