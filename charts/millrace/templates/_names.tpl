{{- define "millrace.name" -}}
{{- $name := ternary .Release.Name (printf "%s-millrace" .Release.Name) (contains "millrace" .Release.Name) -}}
{{- regexReplaceAll "^([0-9])" $name "m${1}" | replace "." "-" | trunc 50 | trimSuffix "-" -}}
{{- end }}

{{- define "millrace.operator" -}}
{{ include "millrace.name" . }}-operator
{{- end }}

{{/* For objects of the whole cluster, which several single-namespace releases must not share. */}}
{{- define "millrace.clusterName" -}}
{{ include "millrace.name" . }}{{ with .Values.watchNamespace }}-{{ . }}{{ end }}
{{- end }}

{{- define "millrace.csiDriver" -}}
{{ with .Values.watchNamespace }}{{ sha256sum . | trunc 12 }}.{{ end }}logs.millrace.dev
{{- end }}

{{- define "millrace.selector" -}}
app.kubernetes.io/name: millrace
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "millrace.labels" -}}
{{ include "millrace.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
{{- end }}

{{- define "millrace.operatorSelector" -}}
{{ include "millrace.selector" . }}
millrace.dev/component: operator
{{- end }}

{{/* The metadata of an object that belongs to the operator and bears its name. */}}
{{- define "millrace.operatorMetadata" -}}
name: {{ include "millrace.operator" . }}
namespace: {{ .Release.Namespace | quote }}
labels: {{- include "millrace.labels" . | nindent 2 }}
{{- end }}

{{/* Takes the image's values and the chart. A tag of digits arrives as a number. */}}
{{- define "millrace.image" -}}
{{- $image := first . -}}
{{- $tag := $image.tag -}}
{{- if kindIs "float64" $tag }}{{ $tag = int64 $tag }}{{ end -}}
{{ $image.repository }}:{{ $tag | default (last .).AppVersion }}
{{- end }}

{{- define "millrace.pullSecrets" -}}
{{- with .Values.operator.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ . | quote }}
  {{- end }}
{{- end }}
{{- end }}
