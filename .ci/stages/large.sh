# shellcheck shell=bash
# Not part of a full run: a 5 GiB upload, and a thousand files of one name.
python_tools
release_build
system_tests tests/system/large_sizes.py
