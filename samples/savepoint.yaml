# Takes a savepoint of the job in counter.yaml. `kubectl get fsp` then shows its path.
apiVersion: flinkyarn.io/v1beta1
kind: FlinkSavepoint
metadata:
  name: before-release
spec:
  application: counter
