{{- define "millrace.webhook" -}}
{{- $ := first . -}}
admissionReviewVersions: [v1]
failurePolicy: {{ $.Values.webhook.failurePolicy }}
timeoutSeconds: {{ $.Values.webhook.timeoutSeconds }}
clientConfig:
  service:
    name: {{ include "millrace.operator" $ }}
    namespace: {{ $.Release.Namespace | quote }}
    path: {{ last . }}
{{- end -}}

# The operator adds the certificate authority, and a webhook for the namespaces that have a pipeline with a selector.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingWebhookConfiguration
metadata:
  name: {{ include "millrace.clusterName" . }}
  labels: {{- include "millrace.labels" . | nindent 4 }}
  {{- if .Values.certificates.certManager.enabled }}
  annotations:
    cert-manager.io/inject-ca-from: {{ .Release.Namespace }}/{{ include "millrace.operator" . }}
  {{- end }}
webhooks:
  - name: annotated-pods.millrace.dev
    {{- include "millrace.webhook" (list . "/pods") | nindent 4 }}
    sideEffects: None
    rules:
      - {apiGroups: [""], apiVersions: [v1], resources: [pods], operations: [CREATE], scope: Namespaced}
    {{- if .Values.watchNamespace }}
    namespaceSelector:
      matchLabels: {kubernetes.io/metadata.name: {{ .Values.watchNamespace | quote }}}
    {{- else if .Values.webhook.excludeNamespaces }}
    namespaceSelector:
      matchExpressions:
        - {key: kubernetes.io/metadata.name, operator: NotIn, values: {{ toJson .Values.webhook.excludeNamespaces }}}
    {{- end }}
    objectSelector:
      matchExpressions:
        - {key: millrace.dev/component, operator: DoesNotExist}
    matchConditions:
      - name: annotated
        expression: >-
          has(object.metadata.annotations) && object.metadata.annotations.exists(key, key.startsWith('millrace.dev/'))
      - name: not-opted-out
        expression: object.metadata.?annotations[?'millrace.dev/inject'].orValue('') != 'false'
      - name: not-a-mirror
        expression: "!object.metadata.?annotations[?'kubernetes.io/config.mirror'].hasValue()"
      - name: not-windows
        expression: object.spec.?os.?name.orValue('') != 'windows'
  # It changes nothing. Mutating webhooks run before the CRD's schema, whose errors name no fix.
  - name: logpipelines.millrace.dev
    {{- include "millrace.webhook" (list . "/pipelines") | nindent 4 }}
    sideEffects: NoneOnDryRun
    rules:
      - {apiGroups: [millrace.dev], apiVersions: [v1alpha1], resources: [logpipelines], operations: [CREATE, UPDATE]}
    {{- with .Values.watchNamespace }}
    namespaceSelector:
      matchLabels: {kubernetes.io/metadata.name: {{ . | quote }}}
    {{- end }}
