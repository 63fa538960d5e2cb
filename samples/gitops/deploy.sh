#!/bin/sh
# For CI: deploys one overlay, waits for the new generation, and fails if that stalls or is rolled back.
set -eu
overlay=${1:?name the folder of an overlay}
manifests=$(mktemp)
trap 'rm "$manifests"' EXIT

kubectl kustomize "$overlay" >"$manifests"
kubectl flinkyarn plan -f "$manifests"
kubectl apply --server-side -f "$manifests"
kubectl flinkyarn wait -f "$manifests" --timeout 15m
