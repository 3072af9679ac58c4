# Ships two services' logs to a file for each service and day. Paths start at the working folder.
apiVersion: millrace.dev/v1alpha1
kind: LogPipeline
metadata:
  name: demo
spec:
  sources:
    - name: checkout
      files:
        paths: [.millrace/demo/logs/checkout.log] # CRI; the envelope is detected
    - name: stock
      files:
        paths: [.millrace/demo/logs/stock-json.log] # Docker
  sinks:
    - name: local
      file:
        path: ".millrace/demo/out/%{service}.%Y%m%d"
