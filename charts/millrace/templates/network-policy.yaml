{{- if .Values.networkPolicy.enabled -}}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {{- include "millrace.operatorMetadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels: {{- include "millrace.operatorSelector" . | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: webhook}]
      from: {{ toJson .Values.networkPolicy.webhookFrom }}
    - ports: [{port: millrace-http}]
      from: {{ toJson .Values.networkPolicy.metricsFrom }}
{{- end }}
