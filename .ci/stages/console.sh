# shellcheck shell=bash
# The console's page, in headless Chromium. To test a build that you have: CAMDROP=target/debug/camdrop .ci/run console
debian_packages chromium curl fonts-dejavu-core
source .ci/node.sh
[ -n "${CAMDROP:-}" ] || release_build
node --test-reporter=spec tests/console/browser/page.test.js
