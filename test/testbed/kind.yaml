# A kind cluster for the cluster tests, which need logs to rotate at 1 MiB:
#   kind create cluster --name millrace --config test/testbed/kind.yaml
kind: Cluster
apiVersion: kind.x-k8s.io/v1alpha4
kubeadmConfigPatches:
  - |
    kind: KubeletConfiguration
    containerLogMaxSize: 1Mi
    containerLogMonitorInterval: 3s
