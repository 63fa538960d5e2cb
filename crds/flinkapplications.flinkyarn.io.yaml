# Generated from the Java types by `make crds`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: flinkapplications.flinkyarn.io
spec:
  group: flinkyarn.io
  names:
    kind: FlinkApplication
    categories:
    - flink
    plural: flinkapplications
    shortNames:
    - fapp
    singular: flinkapplication
  scope: Namespaced
  versions:
  - name: v1beta1
    schema:
      openAPIV3Schema:
        properties:
          spec:
            properties:
              adopt:
                description: The YARN id of a running application that this resource
                  is to take over without a restart. It counts only at the first start.
                pattern: "^application_[0-9]{1,18}_[0-9]{1,9}$"
                type: string
              autoscaler:
                description: Has the job's parallelism follow its load. job.parallelism
                  is then only what it starts with.
                properties:
                  catchUpTime:
                    description: Within what time a backlog is to be worked off. By
                      default 10m.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                  excludeVertices:
                    description: The ids of vertices that keep their parallelism.
                    items:
                      type: string
                    maxItems: 64
                    type: array
                  maxParallelism:
                    description: The highest parallelism of each vertex. By default
                      its max parallelism in Flink.
                    maximum: 32768
                    minimum: 1
                    type: integer
                  metricsWindow:
                    description: For how long the load is measured before anything
                      is decided. By default 5m.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                  minParallelism:
                    description: The least parallelism of each vertex. By default
                      1.
                    maximum: 32768
                    minimum: 1
                    type: integer
                  mode:
                    description: scale (the default) rescales the job in place. recommend
                      only says in status what it would do.
                    enum:
                    - recommend
                    - scale
                    type: string
                  scaleDownDelay:
                    description: For how long the load must have been low before a
                      scale-down. By default 30m.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                  targetUtilization:
                    description: "How busy a rescale leaves the busiest vertex, in\
                      \ percent. By default 80."
                    maximum: 95
                    minimum: 10
                    type: integer
                  windows:
                    description: "Recurring times with other bounds, or without rescales.\
                      \ The first that applies counts."
                    items:
                      properties:
                        duration:
                          description: How long it lasts.
                          maxLength: 32
                          type: string
                          x-kubernetes-validations:
                          - message: "must be a length of time such as 30s, 10m or\
                              \ 1h30m"
                            rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                        hold:
                          description: The autoscaler makes no rescale in it.
                          type: boolean
                        maxParallelism:
                          description: In place of the autoscaler's own.
                          maximum: 32768
                          minimum: 1
                          type: integer
                        minParallelism:
                          description: In place of the autoscaler's own.
                          maximum: 32768
                          minimum: 1
                          type: integer
                        schedule:
                          description: "When it begins, as a cron expression of five\
                            \ fields."
                          maxLength: 255
                          minLength: 1
                          type: string
                        timeZone:
                          description: "The time zone of the schedule, such as Europe/Berlin.\
                            \ By default UTC."
                          maxLength: 63
                          minLength: 1
                          type: string
                      required:
                      - duration
                      - schedule
                      type: object
                    maxItems: 16
                    type: array
                type: object
              cluster:
                description: A cluster in the operator's config; by default its default
                  cluster. It is fixed at the first start.
                maxLength: 63
                minLength: 1
                type: string
              deletePolicy:
                description: "What deleting the resource does to the job: stop it\
                  \ with a savepoint (the default), cancel it, or orphan it to run\
                  \ on. It can be changed after the delete began."
                enum:
                - cancel
                - orphan
                - savepoint
                type: string
              env:
                description: Variables in every container.
                items:
                  properties:
                    name:
                      description: "Letters, digits and underscores."
                      maxLength: 253
                      minLength: 1
                      type: string
                    value:
                      description: "The value, as text: nothing in it is expanded."
                      type: string
                    valueFrom:
                      description: Where a secret value comes from.
                      properties:
                        secretKeyRef:
                          description: A Secret in this namespace.
                          properties:
                            key:
                              description: The key in the Secret's data.
                              maxLength: 253
                              minLength: 1
                              type: string
                            name:
                              description: The Secret's name.
                              maxLength: 253
                              minLength: 1
                              type: string
                          required:
                          - key
                          - name
                          type: object
                      required:
                      - secretKeyRef
                      type: object
                  required:
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: "set value or valueFrom, not both"
                    rule: '!(has(self.value) && has(self.valueFrom))'
                maxItems: 128
                type: array
              flinkConfiguration:
                description: "Flink options on top of the distribution's own. Keys\
                  \ are flat or nested; values are strings, numbers, booleans or lists."
                type: object
                x-kubernetes-preserve-unknown-fields: true
              flinkConfigurationFrom:
                description: "Flink options whose values are in Secrets of this namespace.\
                  \ They are read at each deploy, and never appear in status or events."
                items:
                  properties:
                    key:
                      description: The Flink option's name.
                      maxLength: 1000
                      minLength: 1
                      type: string
                    secretKeyRef:
                      description: Its value. A line break at the end is left out.
                      properties:
                        key:
                          description: The key in the Secret's data.
                          maxLength: 253
                          minLength: 1
                          type: string
                        name:
                          description: The Secret's name.
                          maxLength: 253
                          minLength: 1
                          type: string
                      required:
                      - key
                      - name
                      type: object
                  required:
                  - key
                  - secretKeyRef
                  type: object
                maxItems: 64
                type: array
              flinkVersion:
                description: "A distribution in the operator's config, quoted: \"\
                  2.3\", \"2.3.0\" or v2_3. By default its default version."
                maxLength: 63
                minLength: 1
                type: string
              handover:
                description: "How an upgrade passes the stream on. warm starts the\
                  \ new application before the old job stops, cold after it; auto\
                  \ (the default) is warm where the queue has room for both."
                enum:
                - auto
                - cold
                - warm
                type: string
              job:
                description: "The program, and what state it starts from."
                properties:
                  acceptedStateChanges:
                    description: Changes of a SQL query that may keep their old state
                      although its meaning changes. A refusal names the code for each.
                    items:
                      type: string
                    maxItems: 64
                    type: array
                  allowNonRestoredState:
                    description: Lets the job start although the state holds operators
                      that the job no longer has. Their state is dropped.
                    type: boolean
                  args:
                    description: "Arguments for main: strings and whole numbers. Quote\
                      \ anything else."
                    items:
                      anyOf:
                      - type: integer
                      - type: string
                      x-kubernetes-int-or-string: true
                    maxItems: 1024
                    type: array
                  checkStateFirst:
                    description: "Before a cold upgrade, run the new main as far as\
                      \ execute() in a JobManager beside the old job, to check that\
                      \ it can take over the state. By default true, but false under\
                      \ handover: cold."
                    type: boolean
                  entryClass:
                    description: The class whose main runs. By default the one in
                      the jar's manifest.
                    maxLength: 1024
                    minLength: 1
                    type: string
                  initialSavepointName:
                    description: "A completed FlinkSavepoint in this namespace, in\
                      \ place of initialSavepointPath."
                    maxLength: 253
                    minLength: 1
                    type: string
                  initialSavepointPath:
                    description: "A savepoint or retained checkpoint to start from,\
                      \ at the first start or when savepointRedeployNonce changes."
                    maxLength: 4096
                    type: string
                  jarSha256:
                    description: The jar's SHA-256 in hex. A jar with another is refused.
                    pattern: "^[0-9a-fA-F]{64}$"
                    type: string
                  jarURI:
                    description: "The job's jar, on a Hadoop file system, or at an\
                      \ https URL or a file path that the operator's config allows.\
                      \ It is copied at each deploy."
                    maxLength: 4096
                    minLength: 1
                    type: string
                  multipleJobs:
                    description: main may call execute() more than once. Such an application
                      always starts empty.
                    type: boolean
                  parallelism:
                    description: "The job's parallelism. Parallelism set in the job's\
                      \ code wins over it, and it wins over the distribution's parallelism.default."
                    maximum: 32768
                    minimum: 1
                    type: integer
                  python:
                    description: A PyFlink program to run in place of a jar.
                    properties:
                      archive:
                        description: "An archive with the interpreter and apache-flink.\
                          \ Without one, every node must have them."
                        maxLength: 4096
                        minLength: 1
                        type: string
                      executable:
                        description: "The interpreter: a path in the archive, by default\
                          \ bin/python; else a command or path on every node, by default\
                          \ python3."
                        maxLength: 1024
                        minLength: 1
                        pattern: "^[A-Za-z0-9_./+-]+$"
                        type: string
                      files:
                        description: "Python files, folders, zips and wheels for the\
                          \ module path of main and of its functions."
                        items:
                          type: string
                        maxItems: 100
                        type: array
                      module:
                        description: "A module to run, from files or from the interpreter's\
                          \ own packages."
                        maxLength: 255
                        minLength: 1
                        pattern: "^[A-Za-z_][A-Za-z0-9_.]*$"
                        type: string
                      script:
                        description: The URI of a .py file to run.
                        maxLength: 4096
                        minLength: 1
                        type: string
                    type: object
                    x-kubernetes-validations:
                    - message: "set script or module, and not both"
                      rule: has(self.script) != has(self.module)
                  savepointRedeployNonce:
                    description: "Give it a new value to redeploy from the initial\
                      \ savepoint, setting the job's present state aside. A value\
                      \ counts once."
                    type: integer
                  sql:
                    description: A SQL script to run in place of a jar.
                    properties:
                      configMapKeyRef:
                        description: A ConfigMap in this namespace that holds it.
                          It is read at each deploy.
                        properties:
                          key:
                            description: The key in its data.
                            maxLength: 253
                            minLength: 1
                            type: string
                          name:
                            description: The ConfigMap's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - key
                        - name
                        type: object
                      script:
                        description: The script itself.
                        minLength: 1
                        type: string
                      uri:
                        description: "A file that holds it, in any place that a jar\
                          \ may be in."
                        maxLength: 4096
                        minLength: 1
                        type: string
                    type: object
                    x-kubernetes-validations:
                    - message: "set one of script, configMapKeyRef and uri"
                      rule: "[has(self.script), has(self.configMapKeyRef), has(self.uri)].exists_one(set,\
                        \ set)"
                  state:
                    description: "running (the default), suspended (stop with a savepoint)\
                      \ or cancelled (stop without one)."
                    enum:
                    - cancelled
                    - running
                    - suspended
                    type: string
                  upgradeMode:
                    description: "What state an upgrade starts from: a new savepoint\
                      \ (the default), the last checkpoint, or none."
                    enum:
                    - last-state
                    - savepoint
                    - stateless
                    type: string
                type: object
                x-kubernetes-validations:
                - message: "set initialSavepointPath or initialSavepointName, not\
                    \ both"
                  rule: '!(has(self.initialSavepointPath) && has(self.initialSavepointName))'
                - message: "set one of jarURI, sql and python"
                  rule: "[has(self.jarURI), has(self.sql), has(self.python)].exists_one(set,\
                    \ set)"
                - message: entryClass and jarSha256 are for a jar; put a Python job's
                    jars in ship.jars
                  rule: '!has(self.python) || !(has(self.entryClass) || has(self.jarSha256))'
                - message: "one savepoint cannot cover several jobs, so multipleJobs\
                    \ needs upgradeMode: stateless and no initial savepoint"
                  rule: '!(has(self.multipleJobs) && self.multipleJobs) || (has(self.upgradeMode)
                    && self.upgradeMode == ''stateless'' && !has(self.initialSavepointPath)
                    && !has(self.initialSavepointName))'
                - message: "entryClass, args and jarSha256 are for a jar; a SQL script\
                    \ takes values from env"
                  rule: '!has(self.sql) || !(has(self.entryClass) || has(self.args)
                    || has(self.jarSha256))'
              jobManager:
                description: The size of the JobManager's container.
                properties:
                  cpu:
                    description: YARN virtual cores. By default 1.
                    maximum: 4096
                    minimum: 1
                    type: integer
                  memory:
                    anyOf:
                    - type: integer
                    - type: string
                    description: "Total process memory, such as 1600m or 2Gi. Every\
                      \ unit is binary, and a bare number is MiB."
                    maxLength: 32
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: "must be a size such as 1600m, 4g or 4Gi"
                      rule: "string(self).matches('^([0-9]{1,7}([.][0-9]{1,3})?) ?(([mMgGtT])[iI]?[bB]?)?$')"
                type: object
              kerberos:
                description: "The job's own Kerberos login. Without one it runs on\
                  \ delegation tokens, which expire."
                properties:
                  keytab:
                    description: Where its keytab is.
                    properties:
                      nodePath:
                        description: A file that every YARN node already has.
                        maxLength: 4096
                        minLength: 1
                        type: string
                      secretKeyRef:
                        description: "A Secret in this namespace, which is shipped\
                          \ to the containers."
                        properties:
                          key:
                            description: The key in the Secret's data.
                            maxLength: 253
                            minLength: 1
                            type: string
                          name:
                            description: The Secret's name.
                            maxLength: 253
                            minLength: 1
                            type: string
                        required:
                        - key
                        - name
                        type: object
                    type: object
                    x-kubernetes-validations:
                    - message: "set secretKeyRef or nodePath, and not both"
                      rule: has(self.secretKeyRef) != has(self.nodePath)
                  principal:
                    description: A principal of the Hadoop user that the namespace
                      runs as.
                    maxLength: 255
                    minLength: 1
                    type: string
                required:
                - keytab
                - principal
                type: object
              logConfiguration:
                additionalProperties:
                  type: string
                description: "The containers' logging in place of the distribution's:\
                  \ the content of log4j.properties or of logback.xml, under that\
                  \ name."
                type: object
              restart:
                description: What happens when the application fails or is killed.
                properties:
                  limit:
                    description: How many restarts in a row are tried. By default
                      10; the count resets once the job is stable.
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                  policy:
                    description: "OnFailure (the default) starts it again from its\
                      \ newest checkpoint, backing off; Never leaves it Failed."
                    enum:
                    - Never
                    - OnFailure
                    type: string
                  unhealthyAfter:
                    description: Also restarts a job from its newest checkpoint once
                      its condition Healthy has been False for so long. By default
                      such a job is left alone.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                type: object
                x-kubernetes-validations:
                - message: "unhealthyAfter restarts the job, which policy: Never forbids;\
                    \ remove one of them"
                  rule: '!(has(self.unhealthyAfter) && has(self.policy) && self.policy
                    == ''Never'')'
              restartNonce:
                description: "Change it to redeploy, reading the jar again."
                type: integer
              rollback:
                description: "When a new revision counts as stable, and what happens\
                  \ if it never does."
                properties:
                  enabled:
                    description: Whether a revision that fails its trial gives way
                      to the last good one. By default true.
                    type: boolean
                  keep:
                    description: "How many revisions are kept with their jars, the\
                      \ present one included, to go back to by hand. By default 5."
                    maximum: 50
                    minimum: 1
                    type: integer
                  stableAfter:
                    description: How long all tasks must run without a restart. By
                      default 30s.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                  standby:
                    description: "Whether a warm upgrade also starts the last good\
                      \ revision as a standby, and keeps it during the trial, where\
                      \ the queue has room. By default true."
                    type: boolean
                  timeout:
                    description: How long a deployment has to become stable. By default
                      10m.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                type: object
              savepoints:
                description: "How savepoints are taken, and on what schedule."
                properties:
                  format:
                    description: "canonical, or native, which is faster but bound\
                      \ to the state backend. By default canonical, unless the job's\
                      \ state backend has no such format."
                    enum:
                    - canonical
                    - native
                    type: string
                  keep:
                    description: "How many scheduled savepoints to keep, and as many\
                      \ from upgrades. By default all are kept."
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  schedule:
                    description: "A cron expression of five fields, in UTC. By default\
                      \ there is no schedule."
                    maxLength: 255
                    minLength: 1
                    type: string
                  timeout:
                    description: After this long status reports a savepoint as overdue.
                      One that completes later is still used. By default 10m.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                type: object
              schedule:
                description: "Has a batch job run at set times, and only then. An\
                  \ edit counts from the next run on."
                properties:
                  catchUp:
                    description: "Which of the times that have passed without a run\
                      \ are made up for: the latest (the default), or all in their\
                      \ order."
                    enum:
                    - all
                    - latest
                    type: string
                  cron:
                    description: "A cron expression of five fields, such as \"30 2\
                      \ * * *\"."
                    maxLength: 255
                    minLength: 1
                    type: string
                  keep:
                    description: How many runs status lists. By default 10.
                    maximum: 50
                    minimum: 1
                    type: integer
                  overlap:
                    description: "What becomes of a time that comes while the last\
                      \ run goes on: it waits for that run (the default), it is skipped,\
                      \ or it replaces that run."
                    enum:
                    - replace
                    - skip
                    - wait
                    type: string
                  startWithin:
                    description: A time that is longer ago than this gets no run.
                      By default there is no such limit.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                  timeZone:
                    description: "The expression's time zone, such as Europe/Berlin.\
                      \ By default UTC."
                    maxLength: 64
                    minLength: 1
                    type: string
                required:
                - cron
                type: object
              ship:
                description: "Files, archives and library jars for every container.\
                  \ They are copied at each deploy."
                properties:
                  archives:
                    description: "Archives (.zip, .jar, .tar, .tar.gz or .tgz), each\
                      \ unpacked into a folder of its own name or its #alias."
                    items:
                      type: string
                    maxItems: 100
                    type: array
                  files:
                    description: "Files and folders, put in the working folder and\
                      \ on the class path. #alias after the URI gives one another\
                      \ name, and #sha256=HEX checks a file's content."
                    items:
                      type: string
                    maxItems: 100
                    type: array
                  jars:
                    description: "Library jars, or folders of them, loaded as the\
                      \ job's own jar is."
                    items:
                      type: string
                    maxItems: 100
                    type: array
                type: object
              taskManager:
                description: The size of each TaskManager's container.
                properties:
                  cpu:
                    description: YARN virtual cores. By default one for each slot.
                    maximum: 4096
                    minimum: 1
                    type: integer
                  memory:
                    anyOf:
                    - type: integer
                    - type: string
                    description: "Total process memory, such as 4g or 4Gi. Every unit\
                      \ is binary, and a bare number is MiB."
                    maxLength: 32
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: "must be a size such as 1600m, 4g or 4Gi"
                      rule: "string(self).matches('^([0-9]{1,7}([.][0-9]{1,3})?) ?(([mMgGtT])[iI]?[bB]?)?$')"
                  slots:
                    description: Task slots in each TaskManager. By default the distribution's
                      number.
                    maximum: 4096
                    minimum: 1
                    type: integer
                type: object
              yarn:
                description: Where and under what name the application runs on YARN.
                properties:
                  attempts:
                    description: "How many JobManagers YARN may start for it. Above\
                      \ 1 it needs Flink's ZooKeeper high availability, with which\
                      \ the default is 2."
                    maximum: 10000
                    minimum: 1
                    type: integer
                  attemptsWindow:
                    description: JobManager failures longer ago than this do not count
                      against attempts. By default 10m.
                    maxLength: 32
                    type: string
                    x-kubernetes-validations:
                    - message: "must be a length of time such as 30s, 10m or 1h30m"
                      rule: "self.matches('^(([0-9]{1,6}) ?(ms|s|min|m|h|d)){1,4}$')"
                  name:
                    description: The application's name in YARN. By default the resource's
                      name.
                    maxLength: 255
                    minLength: 1
                    type: string
                  nodeLabel:
                    description: The label of the nodes that all its containers run
                      on.
                    maxLength: 255
                    minLength: 1
                    type: string
                  priority:
                    description: The application's priority within its queue. Changing
                      it does not redeploy.
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                  queue:
                    description: "The YARN queue. By default the operator's default,\
                      \ else the one that YARN picks."
                    maxLength: 255
                    minLength: 1
                    type: string
                  tags:
                    description: Up to 8 application tags; the operator adds two of
                      its own. YARN stores them in lower case.
                    items:
                      type: string
                    maxItems: 8
                    type: array
                type: object
            required:
            - job
            type: object
            x-kubernetes-validations:
            - message: "savepoints and adopt are for one job; remove them, or job.multipleJobs"
              rule: '!(has(self.job.multipleJobs) && self.job.multipleJobs) || !(has(self.savepoints)
                || has(self.adopt))'
            - message: "autoscaler is for one job; remove it, or job.multipleJobs"
              rule: '!(has(self.job.multipleJobs) && self.job.multipleJobs && has(self.autoscaler))'
            - message: "schedule is for a batch job, and adopt, autoscaler and savepoints\
                \ are for a stream; for regular savepoints set savepoints.schedule"
              rule: '!has(self.schedule) || !(has(self.adopt) || has(self.autoscaler)
                || has(self.savepoints))'
            description: What is asked for. The operator never writes it.
          status:
            properties:
              autoscaler:
                description: "The autoscaler's decision, and the figures behind it.\
                  \ They are refreshed as lastCheckpoint is."
                properties:
                  backlog:
                    description: "The records that wait at its sources, where they\
                      \ tell."
                    type: integer
                  decision:
                    description: "Measuring, Keep, ScaleUp, ScaleDown, or Inactive\
                      \ where it cannot work."
                    enum:
                    - Inactive
                    - Keep
                    - Measuring
                    - ScaleDown
                    - ScaleUp
                    type: string
                  limitedBy:
                    description: "What keeps the job from the parallelism that its\
                      \ load calls for, if anything does."
                    enum:
                    - FailedRescale
                    - FixedVertex
                    - MaxParallelism
                    - NoGain
                    - Partitions
                    - Queue
                    - Skew
                    - Window
                    type: string
                  message:
                    description: The reason for the decision.
                    type: string
                  recommendedSlots:
                    description: The slots that it would use after the decision.
                    type: integer
                  slots:
                    description: The slots that the job uses.
                    type: integer
                  time:
                    description: When the figures were last measured.
                    format: date-time
                    type: string
                  vertices:
                    description: "Its 20 busiest vertices, the busiest first."
                    items:
                      properties:
                        id:
                          description: Flink's id of the vertex.
                          type: string
                        name:
                          description: The start of its name.
                          type: string
                        parallelism:
                          description: Its parallelism.
                          type: integer
                        rate:
                          description: The records a second that it processes.
                          type: integer
                        recommended:
                          description: Its parallelism after the decision.
                          type: integer
                        requiredRate:
                          description: The records a second that it takes to keep
                            up with the sources.
                          type: integer
                        trueRate:
                          description: The records a second that one task would process
                            if it never waited.
                          type: integer
                        utilization:
                          description: "How busy its busiest task is, in percent."
                          type: integer
                      type: object
                    type: array
                type: object
              checkpoints:
                description: How the job's checkpoints go. It is refreshed as lastCheckpoint
                  is.
                properties:
                  duration:
                    description: How long the newest completed one took.
                    type: string
                  failed:
                    description: How many have failed in this deployment.
                    type: integer
                  size:
                    description: "The size of all the state that it holds, in bytes."
                    type: integer
                type: object
              conditions:
                description: "Ready, Reconciling and Stalled; and Healthy, of a stream\
                  \ that has passed its trial."
                items:
                  properties:
                    lastTransitionTime:
                      description: When the status last changed.
                      format: date-time
                      type: string
                    message:
                      description: "The cause, for people."
                      type: string
                    observedGeneration:
                      description: The generation of the spec that the answer is about.
                      type: integer
                    reason:
                      description: "The cause in one word, for programs."
                      type: string
                    status:
                      description: "True, False or Unknown."
                      type: string
                    type:
                      description: The question that this condition answers.
                      type: string
                  type: object
                type: array
              exceptions:
                description: "The latest failures, newest first."
                items:
                  properties:
                    generation:
                      description: "The generation of the spec whose revision failed,\
                        \ or that was refused."
                      type: integer
                    message:
                      description: "The root cause, in at most 1,000 characters."
                      type: string
                    source:
                      description: Which part failed.
                      enum:
                      - Job
                      - JobManager
                      - Operator
                      - Savepoint
                      - TaskManager
                      - Yarn
                      type: string
                    stackTrace:
                      description: "The stack trace, cut to 4,000 characters."
                      type: string
                    time:
                      description: When it happened.
                      format: date-time
                      type: string
                  type: object
                type: array
              history:
                description: "The latest deployments, newest first."
                items:
                  properties:
                    applicationId:
                      description: YARN's id of the application.
                      type: string
                    generation:
                      description: The generation of the spec that the revision was
                        made from.
                      type: integer
                    jarDigest:
                      description: The jar's SHA-256.
                      type: string
                    jobId:
                      description: "Flink's id of the job, where that ran in a session."
                      type: string
                    outcome:
                      description: "Starting, Running or Stable while it lives; then\
                        \ Stopped, Cancelled, Finished, Failed, Abandoned or Unknown."
                      type: string
                  type: object
                type: array
              jobs:
                description: "Its Flink jobs; of a session, those that have not ended."
                items:
                  properties:
                    id:
                      description: Flink's id of the job.
                      type: string
                    name:
                      description: The job's name.
                      type: string
                    restarts:
                      description: How often Flink has restarted the job's tasks in
                        this deployment. A session does not say.
                      type: integer
                    state:
                      description: "Flink's state of the job, or UNKNOWN while its\
                        \ JobManager does not say."
                      type: string
                  type: object
                type: array
              lastAction:
                description: "What the operator is doing, or did last."
                properties:
                  downtime:
                    description: From asking the old job to stop until every task
                      of the new one was seen running.
                    type: string
                  endTime:
                    description: When it ended.
                    format: date-time
                    type: string
                  message:
                    description: "The details, or the cause of a failure."
                    type: string
                  result:
                    description: How it went. A start has succeeded once the job is
                      stable.
                    enum:
                    - Failed
                    - InProgress
                    - Succeeded
                    type: string
                  startTime:
                    description: When it began.
                    format: date-time
                    type: string
                  type:
                    description: What is being done.
                    enum:
                    - Cancel
                    - Delete
                    - Deploy
                    - Rescale
                    - Restart
                    - Resume
                    - Rollback
                    - Savepoint
                    - Suspend
                    - Upgrade
                    type: string
                type: object
              lastCheckpoint:
                description: "The newest completed checkpoint. It is refreshed about\
                  \ once a minute; less often where one operator has more than 1,000\
                  \ applications."
                properties:
                  path:
                    description: Its folder.
                    type: string
                  time:
                    description: When it completed.
                    format: date-time
                    type: string
                type: object
              lastSavepoint:
                description: The newest completed savepoint.
                properties:
                  path:
                    description: Its folder.
                    type: string
                  time:
                    description: When it completed.
                    format: date-time
                    type: string
                type: object
              ledger:
                description: "The operator's own bookkeeping, of which the state folder\
                  \ holds a copy. It is not an interface: do not read or edit it."
                x-kubernetes-preserve-unknown-fields: true
                type: object
              load:
                description: How hard the job works. It is refreshed as lastCheckpoint
                  is.
                properties:
                  backpressure:
                    description: "How much of their time the tasks of the most backpressured\
                      \ vertex wait for those that follow, in percent."
                    type: integer
                  busiestVertex:
                    description: The start of the name of the vertex whose tasks are
                      busiest.
                    type: string
                  busy:
                    description: "How much of their time those tasks are busy, in\
                      \ percent."
                    type: integer
                  sourceLag:
                    description: "The records that wait at its sources, where they\
                      \ tell."
                    type: integer
                  time:
                    description: When it was measured.
                    format: date-time
                    type: string
                type: object
              observedGeneration:
                description: The generation of the spec that this status describes.
                type: integer
              phase:
                description: "Where the resource is in its life, in one word."
                enum:
                - Cancelled
                - Deleting
                - Deploying
                - Failed
                - Finished
                - Pending
                - Redeploying
                - RolledBack
                - RollingBack
                - Running
                - Savepointing
                - Suspended
                type: string
              rescales:
                description: "The latest changes of parallelism in the running job,\
                  \ newest first."
                items:
                  properties:
                    cause:
                      description: "Who asked for it: Manifest or Autoscaler."
                      enum:
                      - Autoscaler
                      - Manifest
                      type: string
                    fromSlots:
                      description: The slots that the job used before.
                      type: integer
                    message:
                      description: "Why it was made, or why it failed."
                      type: string
                    result:
                      description: "Succeeded; Failed; or Undone, because it did not\
                        \ help."
                      enum:
                      - Failed
                      - Succeeded
                      - Undone
                      type: string
                    time:
                      description: When it began.
                      format: date-time
                      type: string
                    toSlots:
                      description: The slots that it was to use.
                      type: integer
                  type: object
                type: array
              restoredFrom:
                description: The savepoint or checkpoint that the job started from;
                  absent if it started empty.
                type: string
              schedule:
                description: "The next run of a job with a schedule, and the latest\
                  \ ones."
                properties:
                  next:
                    description: The next time to get a run. It is in the past while
                      that run has to wait.
                    format: date-time
                    type: string
                  runs:
                    description: "The latest runs, and the times that got none, newest\
                      \ first."
                    items:
                      properties:
                        applicationId:
                          description: YARN's id of its latest application.
                          type: string
                        endTime:
                          description: When it was seen to have ended.
                          format: date-time
                          type: string
                        message:
                          description: Why it did not finish.
                          type: string
                        result:
                          description: "Running, Interrupted, Finished or Failed;\
                            \ for a time without a run, Skipped or Missed."
                          enum:
                          - Failed
                          - Finished
                          - Interrupted
                          - Missed
                          - Running
                          - Skipped
                          type: string
                        startTime:
                          description: When it began.
                          format: date-time
                          type: string
                        through:
                          description: The last of several times in a row that got
                            no run.
                          format: date-time
                          type: string
                        time:
                          description: Its time in the schedule.
                          format: date-time
                          type: string
                      type: object
                    type: array
                type: object
              taskManagers:
                description: How many TaskManagers the job needs and has.
                properties:
                  expected:
                    description: "The slots that the job needs, divided by the slots\
                      \ of a TaskManager and rounded up."
                    type: integer
                  registered:
                    description: The TaskManagers that have registered with the JobManager.
                    type: integer
                type: object
              warnings:
                description: What may go wrong later with the revision that runs.
                items:
                  type: string
                type: array
              yarn:
                description: "The YARN application that runs the job, or ran it last."
                properties:
                  applicationId:
                    description: YARN's id of the application.
                    type: string
                  attempt:
                    description: "Which of YARN's attempts the JobManager is, from\
                      \ 1."
                    type: integer
                  logsURL:
                    description: "The JobManager's logs on its node, which leads on\
                      \ to the log server once they are aggregated."
                    type: string
                  queue:
                    description: The queue that YARN really used.
                    type: string
                  state:
                    description: "YARN's state of the application, or UNKNOWN while\
                      \ YARN does not say."
                    type: string
                  trackingURL:
                    description: "Flink's web UI, through YARN's proxy."
                    type: string
                  user:
                    description: The Hadoop user that the application runs as.
                    type: string
                type: object
            type: object
            description: What the operator has seen and done.
            default:
              observedGeneration: -1
        type: object
        description: A Flink job that runs as a YARN application of its own.
        required:
        - spec
    served: true
    storage: true
    subresources:
      status: {}
    additionalPrinterColumns:
    - name: Phase
      type: string
      jsonPath: .status.phase
    - name: Ready
      type: string
      jsonPath: ".status.conditions[?(@.type==\"Ready\")].status"
    - name: Job
      type: string
      jsonPath: ".status.jobs[0].state"
    - name: Application
      type: string
      jsonPath: .status.yarn.applicationId
    - name: TMs
      type: integer
      jsonPath: .status.taskManagers.registered
    - name: Action
      type: string
      jsonPath: .status.lastAction.type
    - name: Result
      type: string
      jsonPath: .status.lastAction.result
    - name: Age
      type: date
      jsonPath: .metadata.creationTimestamp
    - name: Reason
      type: string
      jsonPath: ".status.conditions[?(@.type==\"Ready\")].reason"
      priority: 1
    - name: Queue
      type: string
      jsonPath: .status.yarn.queue
      priority: 1
    - name: Downtime
      type: string
      jsonPath: .status.lastAction.downtime
      priority: 1
    - name: NextRun
      type: string
      jsonPath: .status.schedule.next
      priority: 1
