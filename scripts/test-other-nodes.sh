#!/usr/bin/env bash
# Runs the tests on other majors of Node, which npm has as packages.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
package="node-linux-$(node -p process.arch)"

for major in 22 24; do
  npm install --silent --prefix "$folder/$major" "$package@$major"
  PATH="$folder/$major/node_modules/$package/bin:$PATH" npm test -- "$@"
done
