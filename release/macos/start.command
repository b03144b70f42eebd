#!/bin/sh
exec "$(dirname "$0")/camdrop" serve --open
