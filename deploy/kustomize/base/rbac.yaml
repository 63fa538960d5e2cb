# An account with the rights that the operator needs, and no others.
apiVersion: v1
kind: Namespace
metadata:
  name: flink-yarn
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: flink-yarn-operator
  namespace: flink-yarn
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: flink-yarn-operator
rules:
  # patch is for the finalizer; the operator never writes a spec.
  - apiGroups: [flinkyarn.io]
    resources: [flinkapplications, flinksessionclusters, flinksessionjobs]
    verbs: [get, list, watch, patch]
  - apiGroups: [flinkyarn.io]
    resources: [flinksavepoints]
    verbs: [get, list, watch, create, patch, delete]
  # Give this to nobody else: status says which applications and folders are the resource's own.
  - apiGroups: [flinkyarn.io]
    resources: [flinkapplications/status, flinksessionclusters/status, flinksessionjobs/status, flinksavepoints/status]
    verbs: [get, update, patch]
  # It reads only those that a manifest names in its own namespace.
  - apiGroups: [""]
    resources: [secrets, configmaps]
    verbs: [get]
  - apiGroups: [""]
    resources: [events]
    verbs: [get, create, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: flink-yarn-operator
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: flink-yarn-operator
subjects:
  - kind: ServiceAccount
    name: flink-yarn-operator
    namespace: flink-yarn
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: flink-yarn-operator-lease
  namespace: flink-yarn
rules:
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    verbs: [create]
  - apiGroups: [coordination.k8s.io]
    resources: [leases]
    resourceNames: [flink-yarn-operator]
    verbs: [get, update, patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: flink-yarn-operator-lease
  namespace: flink-yarn
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: flink-yarn-operator-lease
subjects:
  - kind: ServiceAccount
    name: flink-yarn-operator
    namespace: flink-yarn
