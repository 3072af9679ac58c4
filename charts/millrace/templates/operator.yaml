apiVersion: apps/v1
kind: Deployment
metadata: {{- include "millrace.operatorMetadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.operator.replicas }}
  # Time for nodes to route to a new replica, so that the webhook answers once `helm --wait` returns.
  minReadySeconds: 3
  selector:
    matchLabels: {{- include "millrace.operatorSelector" . | nindent 6 }}
  strategy:
    rollingUpdate: {maxSurge: 100%, maxUnavailable: 0}
  template:
    metadata:
      labels: {{- include "millrace.operatorSelector" . | nindent 8 }}
      {{- with .Values.operator.podAnnotations }}
      annotations: {{ toJson . }}
      {{- end }}
    spec:
      serviceAccountName: {{ include "millrace.operator" . }}
      enableServiceLinks: false
      {{- include "millrace.pullSecrets" . | nindent 6 }}
      {{- with .Values.operator.priorityClassName }}
      priorityClassName: {{ . }}
      {{- end }}
      nodeSelector: {{ merge (dict "kubernetes.io/os" "linux") .Values.operator.nodeSelector | toJson }}
      {{- with .Values.operator.tolerations }}
      tolerations: {{ toJson . }}
      {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "millrace.operatorSelector" . | nindent 14 }}
      containers:
        - name: operator
          image: {{ include "millrace.image" (list .Values.operator.image .Chart) | quote }}
          imagePullPolicy: {{ .Values.operator.image.pullPolicy }}
          env:
            - name: MILLRACE_SETTINGS
              value: {{ include "millrace.settings" . | fromYaml | toJson | quote }}
          ports:
            - {name: webhook, containerPort: 9443}
            - {name: millrace-http, containerPort: 8080}
          readinessProbe:
            httpGet: {path: /readyz, port: millrace-http}
            periodSeconds: 2
            timeoutSeconds: 3
            failureThreshold: 5
          livenessProbe:
            httpGet: {path: /healthz, port: millrace-http}
            periodSeconds: 15
            timeoutSeconds: 5
            failureThreshold: 6
          resources: {{ toJson .Values.operator.resources }}
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
---
apiVersion: v1
kind: Service
metadata: {{- include "millrace.operatorMetadata" . | nindent 2 }}
spec:
  selector: {{- include "millrace.operatorSelector" . | nindent 4 }}
  ports:
    - {name: webhook, port: 443, targetPort: webhook}
{{- if and .Values.podDisruptionBudget.enabled (gt (int .Values.operator.replicas) 1) }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {{- include "millrace.operatorMetadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {{- include "millrace.operatorSelector" . | nindent 6 }}
{{- end }}
