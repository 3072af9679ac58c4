# Sidecars send straight to the collector, over mutual TLS that the operator sets up.
# The selector takes pods by label, so they need no annotation.
apiVersion: millrace.dev/v1alpha1
kind: LogPipeline
metadata:
  name: direct
spec:
  selector:
    matchLabels: {app.kubernetes.io/part-of: shop}
  sinks:
    - name: search
      elasticsearch:
        urls: ["http://search:9200"]
        index: "shop-%Y.%m.%d"
