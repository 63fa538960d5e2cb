# Health checks for Argo CD. Merge them in with:
#   kubectl -n argocd patch configmap argocd-cm --patch-file deploy/argocd/argocd-cm.yaml
data:
  resource.customizations.health.flinkyarn.io_FlinkApplication: &health |
    local status = obj.status or {}
    if status.observedGeneration ~= obj.metadata.generation or status.conditions == nil then
      return {status = "Progressing", message = "Waiting for the operator to see this generation"}
    end
    local holds = {}
    local message = ""
    for _, condition in ipairs(status.conditions) do
      holds[condition.type] = condition.status == "True"
      if condition.type == "Ready" then
        message = condition.reason .. ": " .. condition.message
      end
    end
    if holds.Stalled then
      return {status = "Degraded", message = message}
    end
    if not holds.Ready then
      return {status = "Progressing", message = message}
    end
    if status.phase == "Suspended" or status.phase == "Cancelled" then
      return {status = "Suspended", message = message}
    end
    return {status = "Healthy", message = message}
  resource.customizations.health.flinkyarn.io_FlinkSessionCluster: *health
  resource.customizations.health.flinkyarn.io_FlinkSessionJob: *health
  resource.customizations.health.flinkyarn.io_FlinkSavepoint: *health
