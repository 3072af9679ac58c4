apiVersion: v2
name: millrace
description: Collects the logs of Kubernetes pods, every event whole and once
type: application
version: 0.1.0
appVersion: "0.1.0"
# Native sidecars are on by default from 1.29.
kubeVersion: ">=1.29.0-0"
keywords: [logging, kafka, hdfs, elasticsearch]
