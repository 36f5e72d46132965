url: {{.Hub}}
data: hub-data
metadata:
  - file: a-univ.example.xml
  - file: b-univ.example.xml
contexts: contexts.yaml
