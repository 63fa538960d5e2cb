# For people. Editing runs code on Hadoop, so that role is bound by hand and is no part of Kubernetes' own edit.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: flink-yarn-view
  labels:
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [flinkyarn.io]
    resources: [flinkapplications, flinksessionclusters, flinksessionjobs, flinksavepoints]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: flink-yarn-edit
rules:
  - apiGroups: [flinkyarn.io]
    resources: [flinkapplications, flinksessionclusters, flinksessionjobs, flinksavepoints]
    verbs: [get, list, watch, create, update, patch, delete, deletecollection]
