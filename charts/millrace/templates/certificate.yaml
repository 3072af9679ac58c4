{{- $name := include "millrace.operator" . -}}
{{- $certManager := .Values.certificates.certManager -}}
{{- if $certManager.enabled -}}
apiVersion: cert-manager.io/v1
kind: Certificate
metadata: {{- include "millrace.operatorMetadata" . | nindent 2 }}
spec:
  secretName: {{ $name }}-webhook
  dnsNames: [{{ $name }}.{{ .Release.Namespace }}.svc]
  issuerRef: {{ $certManager.issuerRef | default (dict "kind" "Issuer" "name" $name) | toJson }}
{{- if not $certManager.issuerRef }}
---
# An authority that outlives the certificates it signs, so that renewing one changes nothing for the API server.
apiVersion: cert-manager.io/v1
kind: Issuer
metadata: {{- include "millrace.operatorMetadata" . | nindent 2 }}
spec:
  ca: {secretName: {{ $name }}-ca}
---
apiVersion: cert-manager.io/v1
kind: Certificate
metadata: {name: {{ $name }}-ca, namespace: {{ .Release.Namespace | quote }}}
spec:
  isCA: true
  commonName: {{ $name }}-ca
  secretName: {{ $name }}-ca
  duration: 87600h
  issuerRef: {kind: Issuer, name: {{ $name }}-root}
---
apiVersion: cert-manager.io/v1
kind: Issuer
metadata: {name: {{ $name }}-root, namespace: {{ .Release.Namespace | quote }}}
spec:
  selfSigned: {}
{{- end }}
{{- end }}
