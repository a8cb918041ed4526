#!/usr/bin/env bash
# Installs the committed wmin outside the checkout, from git and from the packaged crates, and
# checks that each prints the committed Table I.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Sharing the build folder saves compiling the dependencies again.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}

git clone --quiet "$checkout" "$scratch/repository"
cd "$scratch"
cargo install --locked --root from-git --git "file://$scratch/repository" wmin

(cd repository && cargo package --workspace --exclude wmin-testkit --exclude wmin-python --no-verify --target-dir "$scratch/packaging")
patches=()
for name in wmin-code wmin-simd wmin-analysis wmin-sim wmin-jobs wmin-report wmin; do
    mkdir "$name"
    tar -xzf packaging/package/"$name"-[0-9]*.crate -C "$name" --strip-components 1
    # The libraries come from their packages, as they would from a registry.
    [ "$name" = wmin ] || patches+=(--config "patch.crates-io.$name.path='$scratch/$name'")
done
mv repository/reports/table-i.md .
rm -rf repository
cargo install --root from-packages --path wmin "${patches[@]}"

for root in from-git from-packages; do
    "$root/bin/wmin" paper table --format markdown | diff - table-i.md
    echo "$root: Table I is as committed"
done
