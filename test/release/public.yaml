# What splace promises to keep. public.test.js fails if the product has anything more or less.
# Add to it by hand. To remove or rename something here is to break its users.

# Arguments have their position. A flag with = takes a value, and one with ... may be repeated.
commands:
  run: >-
    --strategy= --select-wait= --topology= --routes= --routing= --topology-name= --pattern=... --gpu-pattern=... --nvlink-domains= --strict --mapper=
    --effort= --seed= --no-cache --node-topology=... --gpu-topology=... --binder= --algorithm=... --nonblocking= --reductions=
    --costs= --apply= --framework= --record= --record-section= --record-matching --pack --reorder --gpu-visibility= --show-binding
    --plan= --launcher= --fallback --dry-run --json -Q/--quiet
  compare: >-
    --trials= --trial-time= --strategy= --select-wait= --topology= --routes= --routing= --topology-name= --pattern=...
    --gpu-pattern=... --nvlink-domains= --strict --mapper= --effort= --seed= --no-cache --node-topology=... --gpu-topology=... --binder=
    --algorithm=... --nonblocking= --reductions= --costs= --apply= --framework= --record= --record-section= --record-matching --pack --reorder
    --gpu-visibility= --show-binding --plan= --launcher= --json -Q/--quiet
  batch: >-
    --submit --parsable --pin --strategy= --select-wait= --topology= --routes= --routing= --topology-name= --pattern=...
    --gpu-pattern=... --nvlink-domains= --strict --mapper= --effort= --seed= --no-cache --node-topology=... --gpu-topology=... --binder=
    --algorithm=... --nonblocking= --reductions= --costs= --apply= --framework= --record= --record-section= --record-matching --pack --reorder
    --gpu-visibility= --show-binding -a/--array= --requeue --no-requeue --kill-on-invalid-dep= -Q/--quiet
  select: >-
    --available= --running=... --strategy= --print-switches --topology= --routes= --routing= --topology-name= --pattern=...
    --gpu-pattern=... --nvlink-domains= --strict --json -Q/--quiet
  plan: >-
    -n/--ntasks= -N/--nodes= --ntasks-per-node= -w/--nodelist= --topology= --routes= --routing= --topology-name= --pattern=...
    --gpu-pattern=... --nvlink-domains= --strict --mapper= --effort= --seed= --no-cache --node-topology=... --gpu-topology=... --binder=
    -c/--cpus-per-task= --threads-per-core= --hint= -G/--gpus= --gpus-per-node= --gpus-per-task= --gres= --algorithm=...
    --nonblocking= --reductions= --costs= --hostfile= --rank-order= -o/--output= --runtime-plan= --renumber --reorder --json -Q/--quiet
  score: --hostfile= --topology= --routes= --routing= --topology-name= --pattern=... --gpu-pattern=... --nvlink-domains= --strict --json -Q/--quiet
  schedule: >-
    --collective= --algorithm= --bytes= --root= --costs= -n/--ntasks= -N/--nodes= --ntasks-per-node= -w/--nodelist=
    --topology= --routes= --routing= --topology-name= --pattern=... --gpu-pattern=... --nvlink-domains= --strict --mapper= --effort= --seed=
    --no-cache --node-topology=... --gpu-topology=... --binder= -c/--cpus-per-task= --threads-per-core= --hint=
    -G/--gpus= --gpus-per-node= --gpus-per-task= --gres= --json -Q/--quiet
  matching: >-
    1:TRACE --collective= --algorithm= --bytes= --calls= --costs= -n/--ntasks= -N/--nodes= --ntasks-per-node=
    -w/--nodelist= --topology= --routes= --routing= --topology-name= --pattern=... --gpu-pattern=... --nvlink-domains= --strict --mapper= --effort=
    --seed= --no-cache --node-topology=... --gpu-topology=... --binder= -c/--cpus-per-task= --threads-per-core= --hint=
    -G/--gpus= --gpus-per-node= --gpus-per-task= --gres= --json -Q/--quiet
  report: 1:FILE 2:OTHER -o/--output= --topology= --routes= --routing= --topology-name= --strict -Q/--quiet
  fabric discover: >-
    --measure -o/--output= --max-time= --max-bytes= --mpicc= --source=... --interface= --json -Q/--quiet
  fabric forget: -Q/--quiet
  fabric show: --topology= --routes= --routing= --topology-name= --slurm-topology= --strict --json -Q/--quiet
  fabric route: 1:FROM 2:TO --topology= --routes= --routing= --topology-name= --strict --json -Q/--quiet
  fabric export: --topology= --routes= --routing= --topology-name= --format= -o/--output= -w/--nodelist= --strict -Q/--quiet
  fabric serve: --topology= --routes= --routing= --topology-name= --listen= --interval= -Q/--quiet
  runtime build: --mpicc= --static --cflags= -o/--output= --json -Q/--quiet
  runtime calibrate: --mpicc= -o/--output= --json -Q/--quiet
  profiles list: --json -Q/--quiet
  profiles show: 1:WHICH --json -Q/--quiet
  profiles forget: 1:WHICH --all --json -Q/--quiet
  doctor: --topology= --routes= --routing= --topology-name= --mpicc= --no-job --strict --json -Q/--quiet
  completion: ""

choices:
  run --routing: auto static adaptive
  compare --routing: auto static adaptive
  batch --routing: auto static adaptive
  select --routing: auto static adaptive
  plan --routing: auto static adaptive
  score --routing: auto static adaptive
  schedule --routing: auto static adaptive
  matching --routing: auto static adaptive
  report --routing: auto static adaptive
  fabric show --routing: auto static adaptive
  fabric route --routing: auto static adaptive
  fabric export --routing: auto static adaptive
  fabric serve --routing: auto static adaptive
  doctor --routing: auto static adaptive
  run --nvlink-domains: blocks none
  compare --nvlink-domains: blocks none
  batch --nvlink-domains: blocks none
  select --nvlink-domains: blocks none
  plan --nvlink-domains: blocks none
  score --nvlink-domains: blocks none
  schedule --nvlink-domains: blocks none
  matching --nvlink-domains: blocks none
  run --strategy: auto compact conflict-free none
  run --mapper: auto block cyclic by-switch ptram single-step top-down nodes-first nodecart rdmh rmh bbmh bgmh
  run --effort: low normal high
  run --binder: auto magc rank-order none
  run --nonblocking: direct relay
  run --reductions: library reorder
  run --apply: auto launcher runtime nodes rank-order
  run --framework: mpi torchrun accelerate deepspeed pytorch lightning jax
  run --record-section: pcontrol USR1 USR2
  run --gpu-visibility: own all local srun
  run --launcher: srun mpiexec local
  compare --strategy: auto compact conflict-free none
  compare --mapper: auto block cyclic by-switch ptram single-step top-down nodes-first nodecart rdmh rmh bbmh bgmh
  compare --effort: low normal high
  compare --binder: auto magc rank-order none
  compare --nonblocking: direct relay
  compare --reductions: library reorder
  compare --apply: auto launcher runtime nodes rank-order
  compare --framework: mpi torchrun accelerate deepspeed pytorch lightning jax
  compare --record-section: pcontrol USR1 USR2
  compare --gpu-visibility: own all local srun
  compare --launcher: srun mpiexec local
  batch --strategy: auto compact conflict-free none
  batch --mapper: auto block cyclic by-switch ptram single-step top-down nodes-first nodecart rdmh rmh bbmh bgmh
  batch --effort: low normal high
  batch --binder: auto magc rank-order none
  batch --nonblocking: direct relay
  batch --reductions: library reorder
  batch --apply: auto launcher runtime nodes rank-order
  batch --framework: mpi torchrun accelerate deepspeed pytorch lightning jax
  batch --record-section: pcontrol USR1 USR2
  batch --gpu-visibility: own all local srun
  select --strategy: auto compact conflict-free
  plan --mapper: auto block cyclic by-switch ptram single-step top-down nodes-first nodecart rdmh rmh bbmh bgmh
  plan --effort: low normal high
  plan --binder: auto magc rank-order none
  plan --hint: multithread nomultithread compute_bound memory_bound
  plan --nonblocking: direct relay
  plan --reductions: library reorder
  schedule --collective: >-
    neighbor-allgather neighbor-alltoall bcast gather scatter allgather alltoall allreduce reduce reduce-scatter
    neighbor-allgatherv neighbor-alltoallv
    neighbor-alltoallw gatherv scatterv allgatherv alltoallv
  schedule --mapper: auto block cyclic by-switch ptram single-step top-down nodes-first nodecart rdmh rmh bbmh bgmh
  schedule --effort: low normal high
  schedule --binder: auto magc rank-order none
  schedule --hint: multithread nomultithread compute_bound memory_bound
  matching --collective: >-
    neighbor-allgather neighbor-alltoall bcast gather scatter allgather alltoall allreduce reduce reduce-scatter
    neighbor-allgatherv neighbor-alltoallv
    neighbor-alltoallw gatherv scatterv allgatherv alltoallv
  matching --mapper: auto block cyclic by-switch ptram single-step top-down nodes-first nodecart rdmh rmh bbmh bgmh
  matching --effort: low normal high
  matching --binder: auto magc rank-order none
  matching --hint: multithread nomultithread compute_bound memory_bound
  fabric discover --source: slingshot slurm xname lldp nvlink
  fabric export --format: topology.conf topology.yaml gexf dot snapshot paths

# Each key of config.yaml is also a SPLACE_ variable. Those of the SPANK plugin are typed as --splace-NAME.
settings:
  config.yaml: >-
    topology routes routing topology-name discovered nvlink-domains mapper effort seed threads node-topology gpu-topology strategy select-wait binder
    gpu-visibility launcher apply algorithm nonblocking reductions costs mpi cc mpicc mpiexec cache-dir cache-size profile-dir discovery-dir strict
  spank: pattern gpu-pattern mapper effort seed binder gpu-visibility strategy topology routes plan

exports:
  values: >-
    COLLECTIVE_NAMES EXPORT_FORMATS InputError MAPPER_NAMES STRATEGY_NAMES SplaceError TooFewNodesError checkHealth
    compressHostlist encodeRuntimePlan expandHostlist exportFabric findRoute hostsOf isServiceAddress loadCosts
    loadFabric loadHardware loadPlan loadProfile loadTraffic makePlan ranksInBlocks savePlan scorePlacement selectNodes
    summariseFabric
  types: >-
    Binding BindingOptions Adapter Fabric Link Switch FabricHealth Hop Route FabricSummary HostCluster ExportFormat
    Hardware MapperName Metrics Effort Profile Traffic JobShape MappingOptions Workload NodeSlots Plan PlannedSchedule
    ScheduleRequest ScheduleSet RuntimeOptions SelectionRequest StrategyName DescribedHardware CostConstants
    CollectiveName

splace.h:
  functions:
    - int splace_neighbor_reduce(const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm)
    - int splace_neighbor_reducev(const void *, const int[], const int[], void *, int, MPI_Datatype, MPI_Op, MPI_Comm)
    - int splace_cart_shift_exchange(const void *, int, MPI_Datatype, void *, int, MPI_Datatype, int, int, MPI_Comm)
    - int splace_topology_create(int, const int[], int, const int[], splace_topology **)
    - int splace_topology_free(splace_topology **)
    - int splace_neighbor_allgatherv(const void *, int, MPI_Datatype, void *, const int[], const int[], MPI_Datatype, const splace_topology *, MPI_Comm)
    - int splace_neighbor_alltoallv(const void *, const int[], const int[], MPI_Datatype, void *, const int[], const int[], MPI_Datatype, const splace_topology *, MPI_Comm)
    - int splace_neighbor_alltoallv_init(const void *, const int[], const int[], const long long[], MPI_Datatype, void *, const int[], const int[], MPI_Datatype, const splace_topology *, MPI_Comm, MPI_Request *)
    - int splace_sparse_exchange(splace_sparse_method, int, const splace_message[], int *, splace_message **, MPI_Comm)
    - void splace_messages_free(int, splace_message *)
    - int splace_type_create_vector_bounded(int, int, int, MPI_Datatype, MPI_Datatype *)
    - int splace_type_create_vector_circular(int, int, int, int, int, MPI_Datatype, MPI_Datatype *)
    - int splace_type_create_bucket(int, int, const int[], MPI_Datatype, MPI_Datatype *)
    - int splace_type_create_vector_stretched(int, int, const int[], MPI_Datatype, MPI_Datatype[])
  types:
    - struct splace_topology splace_topology
    - enum { SPLACE_NBX, SPLACE_PCX, SPLACE_PEX } splace_sparse_method
    - struct { int rank, bytes; void *data; } splace_message

# What --json prints: the command, a place in its object, and the keys there.
json:
  plan: >-
    format version mapper effort seed patterns gpuPatterns routes notes nodes metrics predicted bottleneck ranks
    reordering schedules tuning views
  plan .nodes[]: host ranks gpuVendor verbsPorts
  plan .metrics: planned default bound
  plan .metrics.bound: busiestLink
  plan .metrics.planned: busiestLink busiestSwitchLink hopBytes offNodeBytes
  plan .metrics.default: busiestLink busiestSwitchLink hopBytes offNodeBytes
  plan .predicted: default planned scheduled reordered tuned phases
  plan .bottleneck: link joinsSwitches
  plan .ranks[]: host cpus threads gpus adapter
  plan .reordering: keepsRanks groups graphs
  plan .schedules[]: collective root fingerprint members hasOneSize isForced ranges irregular variants oneSided
  plan .schedules[].oneSided: isForced variants
  plan .schedules[].oneSided.variants[]: algorithm rounds messages offNodeMessages steps checksum
  plan .schedules[].ranges[]: algorithm upTo
  plan .schedules[].variants[]: algorithm rounds messages offNodeMessages steps checksum
  plan .tuning: tuner rules
  plan .tuning.rules[]: collective algorithm scope
  plan .tuning.rules[].scope: ranks areLeaders from upTo
  plan .views: planned default hardware
  plan .views.planned: fabric traffic
  plan .views.planned.fabric: vertices lines
  plan .views.planned.fabric.vertices[]: name level position
  plan .views.planned.fabric.lines[]: from to links name bytes load flows
  plan .views.planned.fabric.lines[].flows: sources targets bytes
  plan .views.planned.traffic: rank node switch
  plan .views.planned.traffic.rank: labels perBin bytes meanHops byHops
  plan .views.planned.traffic.rank.byHops[]: hops sent
  plan .views.planned.traffic.node: labels perBin bytes meanHops byHops
  plan .views.planned.traffic.node.byHops[]: hops sent
  plan .views.planned.traffic.switch: labels perBin bytes meanHops byHops
  plan .views.planned.traffic.switch.byHops[]: hops sent
  plan .views.default: fabric traffic
  plan .views.default.fabric: vertices lines
  plan .views.default.fabric.vertices[]: name level position
  plan .views.default.fabric.lines[]: from to links name bytes load flows
  plan .views.default.fabric.lines[].flows: sources targets bytes
  plan .views.default.traffic: rank node switch
  plan .views.default.traffic.rank: labels perBin bytes meanHops byHops
  plan .views.default.traffic.rank.byHops[]: hops sent
  plan .views.default.traffic.node: labels perBin bytes meanHops byHops
  plan .views.default.traffic.node.byHops[]: hops sent
  plan .views.default.traffic.switch: labels perBin bytes meanHops byHops
  plan .views.default.traffic.switch.byHops[]: hops sent
  plan .views.hardware: kinds kindOfNode
  plan .views.hardware.kinds[]: cores gpus adapters
  plan .views.hardware.kinds[].cores[]: cpus package numa
  plan .views.hardware.kinds[].gpus[]: index numa
  plan .views.hardware.kinds[].adapters[]: name numa
  plan .reordering.graphs[]: fingerprint members vertices
  score: format version mapper effort seed patterns routes notes nodes metrics predicted bottleneck ranks views
  score .nodes[]: host ranks
  score .metrics: planned default bound
  score .metrics.bound: busiestLink
  score .metrics.planned: busiestLink busiestSwitchLink hopBytes offNodeBytes
  score .metrics.default: busiestLink busiestSwitchLink hopBytes offNodeBytes
  score .predicted: default planned
  score .bottleneck: link joinsSwitches
  score .ranks[]: host
  select: hostlist hosts switches
  run: plan apply processes allocate
  run .processes[]: argv env
  schedule: >-
    collective ranks blockBytes algorithm rounds stages messages offNodeMessages mostSends mostReceives scratchBlocks
    levels seconds verified ranges candidates tuning
  schedule .tuning: tuner best candidates
  schedule .tuning.candidates[]: >-
    algorithm rounds stages messages offNodeMessages mostSends mostReceives scratchBlocks levels seconds isDefault breaks
  schedule .levels: socket node leaf fabric
  schedule .levels.socket: messages bytes
  schedule .levels.node: messages bytes
  schedule .levels.leaf: messages bytes
  schedule .levels.fabric: messages bytes
  schedule .ranges[]: algorithm upTo
  schedule .candidates[]: >-
    algorithm rounds stages messages offNodeMessages mostSends mostReceives scratchBlocks levels seconds
  schedule .candidates[].levels: socket node leaf fabric
  schedule .candidates[].levels.socket: messages bytes
  schedule .candidates[].levels.node: messages bytes
  schedule .candidates[].levels.leaf: messages bytes
  schedule .candidates[].levels.fabric: messages bytes
  matching: >-
    trace whole cutRanks paused modelled ranks events messages unmatched longest designs hotRanks warnings collective
    algorithm isLibrary calls
  matching .longest: posted unexpected
  matching .designs[]: design visited pointers mostVisited mostLists
  matching .hotRanks[]: rank messages visited queue longest operation wildcardReceives best
  matching .hotRanks[].best: design visited
  fabric discover: kind shape hosts source sources silent unplaced isKept
  fabric discover .hosts[]: host path
  fabric discover .sources[]: name nodes hung
  fabric show: >-
    hosts switches routes leaves adapterPorts adapterPortsWithoutHost hostsWithSeveralPorts switchCables cablesByRate
    hierarchy levels slowCables missingCables unevenUplinks slurmTopology
  fabric show .cablesByRate[]: rate cables
  fabric show .hierarchy[]: hosts size diameter children
  fabric show .hierarchy[].children[]: hosts size diameter children
  fabric show .levels[]: level switches cablesDown cablesUp oversubscription
  fabric show .levels[].oversubscription: usual worst worstSwitch
  fabric show .slowCables[]: switch port to rate expected
  fabric show .missingCables[]: switch to found expected
  fabric show .unevenUplinks[]: switch uplinks
  fabric show .unevenUplinks[].uplinks[]: port to destinations
  fabric show .slurmTopology: origin disagreements
  fabric show .slurmTopology.disagreements[]: kind hosts
  fabric route: source target routes paths hops
  fabric route .hops[]: switch guid port next rate
  runtime build: path header mpi
  runtime calibrate: path constants
  profiles list: profiles
  profiles list .profiles[]: id program arguments ranks reorder folder name lastUsed path
  profiles show: profiles
  profiles show .profiles[]: id program arguments ranks reorder folder name lastUsed path runs fastest dropped
  profiles show .profiles[].runs[]: startedAt nodes mpi choice seconds secondsInMpi shareInMpi exitCode counts
  compare: candidates best byProgress remembered
  compare .candidates[]: name sameAs seconds failures verdict
  profiles forget: forgotten
  doctor: findings gaps
  doctor .findings[]: topic status found lost remedy
