url: {{.Hub}}
data: hub-data
operators: []
metadata:
  - file: a-univ.example.xml
  - file: b-univ.example.xml
contexts: contexts.yaml
