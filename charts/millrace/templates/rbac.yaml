{{- /* Takes the chart's context, a name, a namespace ("" for the whole cluster) and rules. */ -}}
{{- define "millrace.grant" -}}
{{- $kind := ternary "ClusterRole" "Role" (empty .namespace) -}}
{{- $metadata := dict "name" .name "labels" (include "millrace.labels" .chart | fromYaml) -}}
{{- with .namespace }}{{ $_ := set $metadata "namespace" . }}{{ end -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata: {{- toYaml $metadata | nindent 2 }}
rules: {{- include .rules .chart | nindent 2 }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata: {{- toYaml $metadata | nindent 2 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ $kind }}, name: {{ .name }}}
subjects:
  - {kind: ServiceAccount, name: {{ include "millrace.operator" .chart }}, namespace: {{ .chart.Release.Namespace | quote }}}
{{- end -}}

{{- define "millrace.rules.own" -}}
- apiGroups: [""]
  resources: [secrets]
  resourceNames: [{{ include "millrace.operator" . }}-webhook]
  verbs: [list, watch{{ if not .Values.certificates.certManager.enabled }}, create, patch{{ end }}]
- apiGroups: [coordination.k8s.io]
  resources: [leases]
  resourceNames: [{{ include "millrace.operator" . }}]
  verbs: [get, create, update]
- apiGroups: [apps]
  resources: [deployments]
  resourceNames: [{{ include "millrace.operator" . }}]
  verbs: [get]
{{- end -}}

{{- define "millrace.rules.cluster" -}}
- apiGroups: [admissionregistration.k8s.io]
  resources: [mutatingwebhookconfigurations]
  resourceNames: [{{ include "millrace.clusterName" . }}]
  verbs: [get, list, watch, update]
- apiGroups: [""]
  resources: [namespaces]
  {{- with .Values.watchNamespace }}
  resourceNames: [{{ . | quote }}]
  {{- end }}
  verbs: [list, watch]
{{- end -}}

{{- define "millrace.rules.pipelines" -}}
- {apiGroups: [millrace.dev], resources: [logpipelines], verbs: [list, watch]}
- {apiGroups: [millrace.dev], resources: [logpipelines/status], verbs: [patch]}
- {apiGroups: [""], resources: [pods], verbs: [list, watch]}
- {apiGroups: [""], resources: [events], verbs: [create]}
- {apiGroups: [""], resources: [configmaps, services], verbs: [get, list, watch, create, patch, delete]}
- {apiGroups: [apps], resources: [deployments], verbs: [get, list, watch, create, patch, delete]}
# The one Secret that the operator itself makes in a pipeline's namespace. Users' Secrets go from kubelet to pod.
- {apiGroups: [""], resources: [secrets], resourceNames: [millrace-link], verbs: [get, list, watch, create, patch, delete]}
{{- end -}}

{{- $name := include "millrace.clusterName" . -}}
apiVersion: v1
kind: ServiceAccount
metadata: {{- include "millrace.operatorMetadata" . | nindent 2 }}
---
{{ include "millrace.grant" (dict "chart" . "name" (include "millrace.operator" .) "namespace" .Release.Namespace "rules" "millrace.rules.own") }}
---
{{ include "millrace.grant" (dict "chart" . "name" (printf "%s-admission" $name) "namespace" "" "rules" "millrace.rules.cluster") }}
---
{{ include "millrace.grant" (dict "chart" . "name" (printf "%s-pipelines" $name) "namespace" .Values.watchNamespace "rules" "millrace.rules.pipelines") }}
{{- if .Values.rbac.aggregate }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ $name }}-view
  labels:
    {{- include "millrace.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [millrace.dev]
    resources: [logpipelines, logpipelines/status, logpipelines/scale]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: {{ $name }}-edit
  labels:
    {{- include "millrace.labels" . | nindent 4 }}
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
  - apiGroups: [millrace.dev]
    resources: [logpipelines, logpipelines/scale]
    verbs: [create, update, patch, delete, deletecollection]
{{- end }}
