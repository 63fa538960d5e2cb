# The base, with rights in one namespace alone. Copy it, and repeat the binding for each of yours.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - bindings.yaml
patches:
  - patch: |
      apiVersion: rbac.authorization.k8s.io/v1
      kind: ClusterRoleBinding
      metadata: {name: flink-yarn-operator}
      $patch: delete
  - target: {kind: Deployment, name: flink-yarn-operator}
    patch: |
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --namespace=default}
