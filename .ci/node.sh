# shellcheck shell=bash
# Puts the tools of package.json on the PATH. They need Node.js 20.19 or later.
command -v npm >/dev/null || debian_packages nodejs npm
if ! cmp -s package-lock.json node_modules/.installed-from; then
  npm ci --engine-strict --ignore-scripts --no-audit --no-fund
  cp package-lock.json node_modules/.installed-from
fi
PATH=$PWD/node_modules/.bin:$PATH
