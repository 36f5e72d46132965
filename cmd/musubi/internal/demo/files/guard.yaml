url: {{.Service}}
name: University A services
data: guard-data
hub: {{.Hub}}
metadata:
  - file: a-univ.example.xml
  - file: b-univ.example.xml
contexts: contexts.yaml
paths:
  /: {public: true, dir: home}
  /lab/: {right: lab, dir: lab}
  /council-a/: {right: council-a, dir: council-a}
  /council-b/: {right: council-b, dir: council-b}
  /grades/: {right: lab, context: LoA2, dir: grades}
  /discount/:
    rule: {org: "*", affiliation: student}
    limit: {name: {{.CounterName}}, times: 3}
    dir: discount
counter: {metadata: counter.xml, anonymous: true}
