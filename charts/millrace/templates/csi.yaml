{{- if .Values.csi.enabled -}}
{{- $kubelet := .Values.csi.kubeletDir -}}
apiVersion: storage.k8s.io/v1
kind: CSIDriver
metadata:
  name: {{ include "millrace.csiDriver" . }}
  labels: {{- include "millrace.labels" . | nindent 4 }}
spec:
  attachRequired: false
  podInfoOnMount: true
  volumeLifecycleModes: [Ephemeral]
  fsGroupPolicy: None
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: {{ include "millrace.name" . }}-csi
  namespace: {{ .Values.csi.namespace | default .Release.Namespace | quote }}
  labels: {{- include "millrace.labels" . | nindent 4 }}
spec:
  selector:
    matchLabels: &labels
      {{- include "millrace.selector" . | nindent 6 }}
      millrace.dev/component: csi
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      {{- include "millrace.pullSecrets" . | nindent 6 }}
      {{- with .Values.csi.priorityClassName }}
      priorityClassName: {{ . }}
      {{- end }}
      nodeSelector: {kubernetes.io/os: linux}
      # A pod with the driver's volume cannot start on a node without the driver.
      tolerations: [{operator: Exists}]
      containers:
        - name: driver
          image: {{ include "millrace.image" (list .Values.operator.image .Chart) | quote }}
          imagePullPolicy: {{ .Values.operator.image.pullPolicy }}
          command: [node, /opt/millrace/dist/csi.js]
          args:
            - --name={{ include "millrace.csiDriver" . }}
            - --node=$(NODE)
            - --kubelet-dir={{ $kubelet }}
          env:
            - name: NODE
              valueFrom: {fieldRef: {fieldPath: spec.nodeName}}
          readinessProbe:
            exec:
              command: [test, -S, {{ printf "%s/plugins_registry/%s.sock" $kubelet (include "millrace.csiDriver" .) | quote }}]
            periodSeconds: 5
            timeoutSeconds: 5
          resources: {{ toJson .Values.csi.resources }}
          # Only a privileged container may make mounts that the kubelet sees.
          securityContext: {privileged: true, runAsUser: 0, runAsGroup: 0, readOnlyRootFilesystem: true}
          volumeMounts:
            - {name: pods, mountPath: {{ $kubelet }}/pods, mountPropagation: Bidirectional}
            - {name: registry, mountPath: {{ $kubelet }}/plugins_registry}
            - {name: logs, mountPath: /pod-logs}
            - {name: logs, mountPath: /pod-logs-read-only, readOnly: true}
      volumes:
        - {name: pods, hostPath: {path: {{ $kubelet }}/pods, type: Directory}}
        - {name: registry, hostPath: {path: {{ $kubelet }}/plugins_registry, type: Directory}}
        - {name: logs, hostPath: {path: {{ .Values.agent.podLogsDir }}, type: Directory}}
{{- end }}
