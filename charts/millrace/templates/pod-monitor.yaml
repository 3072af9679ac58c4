{{- if .Values.podMonitor.enabled }}
{{- range $role, $label := dict "components" "millrace.dev/component" "sidecars" "millrace.dev/sidecar" }}
---
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: {{ include "millrace.name" $ }}-{{ $role }}
  namespace: {{ $.Release.Namespace | quote }}
  labels: {{- merge (include "millrace.labels" $ | fromYaml) $.Values.podMonitor.labels | toYaml | nindent 4 }}
spec:
  namespaceSelector:
    {{- with $.Values.watchNamespace }}
    matchNames: {{ list . $.Release.Namespace | uniq | toJson }}
    {{- else }}
    any: true
    {{- end }}
  selector:
    matchExpressions: [{key: {{ $label }}, operator: Exists}]
  podMetricsEndpoints:
    - {port: millrace-http, interval: {{ $.Values.podMonitor.interval }}}
{{- end }}
{{- end }}
