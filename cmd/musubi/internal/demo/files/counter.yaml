url: {{.Counter}}
data: counter-data
metadata:
  - file: asker.xml
