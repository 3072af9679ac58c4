# A Job for the pipeline of logpipeline.yaml. It completes as usual, and its last line arrives.
# The annotation `files.<container>` also collects what it writes to a file.
apiVersion: batch/v1
kind: Job
metadata:
  name: report
spec:
  template:
    metadata:
      annotations:
        millrace.dev/pipeline: shop
        millrace.dev/service: nightly-report
        millrace.dev/files.report: /var/log/report/*.log
    spec:
      restartPolicy: Never
      containers:
        - name: report
          image: docker.io/library/busybox:1.37
          command: [sh, -c, "echo 3 orders checked >/var/log/report/audit.log; echo report done"]
