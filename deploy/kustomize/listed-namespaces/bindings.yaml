apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: flink-yarn-operator
  namespace: default
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: flink-yarn-operator
subjects:
  - kind: ServiceAccount
    name: flink-yarn-operator
    namespace: flink-yarn
