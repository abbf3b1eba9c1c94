-- Has Slurm wait a while for the fewest leaf switches that could hold each job, in the tree of the job's partition. The
-- request expires by itself, and nothing runs but arithmetic: slurm.conf and topology.yaml or topology.conf are read
-- once, when the controller loads this file.
--
-- Install it as job_submit.lua, or from your own call dofile(THIS_FILE)(job_desc, part_list) at the end of
-- slurm_job_submit.

local WAIT_SECONDS = 300
local MOST_INCLUDES_DEEP = 16
local SLURM_CONF = os.getenv("SLURM_CONF") or "/etc/slurm/slurm.conf"
local CONF_FOLDER = SLURM_CONF:match("^(.*)/") or "."
local KINDS = { tree = true, block = true, flat = true, ring = true, torus3d = true }

local function read_without_comments(path)
  local file = io.open(path)
  local text = file and file:read("*a")
  if file then
    file:close()
  end
  return text and (text:gsub("#[^\n]*", ""))
end

-- Each line of one of Slurm's files as a table by its keys in lower case, with those of the files that it includes.
local function read_conf(path, lines, depth)
  lines, depth = lines or {}, depth or 0
  local text = depth < MOST_INCLUDES_DEEP and read_without_comments(path) or ""
  for line in text:gsub("\\[ \t\r]*\n", ""):gmatch("[^\n]+") do
    local word, included = line:match('^%s*(%a+)%s+"?([^%s"=]+)"?%s*$')
    if word and word:lower() == "include" then
      read_conf(included:match("^/") and included or CONF_FOLDER .. "/" .. included, lines, depth + 1)
    else
      local values = {}
      for key, value in line:gmatch('(%w+)%s*=%s*"?([^%s"]*)') do
        values[key:lower()] = value
      end
      lines[#lines + 1] = values
    end
  end
  return lines
end

-- Whatever stands between the names is skipped, so a YAML list or quoted text counts as a hostlist does.
local function count_hosts(hostlist)
  local total = 0
  local function span_sizes(spans)
    local size = 0
    for first, last in spans:gmatch("(%d+)%-?(%d*)") do
      size = size + (tonumber(last) or tonumber(first)) - tonumber(first) + 1
    end
    return "<" .. size .. ">"
  end
  for term in hostlist:gsub("%[[%d,%-]+%]", span_sizes):gmatch("[%w_<][%w_.<>%-]*") do
    local hosts = 1
    for size in term:gmatch("<(%d+)>") do
      hosts = hosts * tonumber(size)
    end
    total = total + hosts
  end
  return total
end

-- The keys of a YAML text in order, each with the text up to the next. That is the same in block and in flow style.
local function yaml_entries(text)
  local entries = {}
  for start, key, rest in text:gmatch("()([%w_<]+)[\"']?%s*:()") do
    if #entries > 0 then
      entries[#entries].value = text:sub(entries[#entries].rest, start - 1)
    end
    entries[#entries + 1] = { key = key, rest = rest }
  end
  if #entries > 0 then
    entries[#entries].value = text:sub(entries[#entries].rest)
  end
  return entries
end

-- A topology has the sizes of its leaves, and a `problem` if they are of no use. Its name is its first key in the file.
local function read_topology_yaml(text)
  local topologies, kind = {}, nil
  for _, entry in ipairs(yaml_entries(text)) do
    local key, value, topology = entry.key, entry.value:gsub("&[%w_%-]+", ""), topologies[#topologies]
    if key == "topology" then
      topologies[#topologies + 1], kind = { name = value:match("[%w_][%w_.%-]*"), leaves = {} }, nil
    elseif topology then
      kind = KINDS[key] and key or kind
      if value:find("*", 1, true) then
        topology.problem = "its topology uses a YAML alias, which this hook cannot read"
      elseif key == "cluster_default" then
        topology.is_default = value:lower():match("%a+") == "true"
      elseif key == "nodes" and kind == "tree" and count_hosts(value) > 0 then
        topology.leaves[#topology.leaves + 1] = count_hosts(value)
      end
    end
  end
  return topologies
end

local function read_topology_conf(plugin)
  local leaves = {}
  for _, line in ipairs(plugin:match("tree$") and read_conf(CONF_FOLDER .. "/topology.conf") or {}) do
    leaves[#leaves + 1] = line.switchname and line.nodes and count_hosts(line.nodes) or nil
  end
  return { { name = "default", leaves = leaves } }
end

-- The controller does not show a hook the topology of a partition, so that comes from slurm.conf.
local function read_site()
  local site, plugin, inherited = { partitions = {}, by_name = {} }, "", nil
  for _, line in ipairs(read_conf(SLURM_CONF)) do
    local name = line.partitionname
    plugin = line.topologyplugin or plugin
    if name and name:upper() == "DEFAULT" then
      inherited = line.topology or inherited
    elseif name then
      site.partitions[name] = { topology = line.topology or inherited }
      site.default_partition = (line.default or ""):upper() == "YES" and name or site.default_partition
    end
  end
  local yaml = read_without_comments(CONF_FOLDER .. "/topology.yaml")
  site.topologies = yaml and read_topology_yaml(yaml) or read_topology_conf(plugin)
  for _, topology in ipairs(site.topologies) do
    table.sort(topology.leaves, function(a, b) return a > b end)
    site.by_name[topology.name or ""] = topology
    site.usual = site.usual or topology.is_default and topology or nil
  end
  site.usual = site.usual or site.topologies[1]
  return site
end

local site = read_site()

-- The sizes of the partition's leaves, largest first, or nothing and the reason.
local function leaves_of(name)
  local partition, topology = site.partitions[name], site.usual
  if not partition and #site.topologies > 1 then
    return nil, "it is not in " .. SLURM_CONF .. ", so its topology is not known"
  end
  if partition and partition.topology then
    topology = site.by_name[partition.topology]
  end
  if topology and (topology.problem or #topology.leaves > 0) then
    return not topology.problem and topology.leaves or nil, topology.problem
  end
  return nil, "the files in " .. CONF_FOLDER .. " give it no tree of switches"
end

local logged = {}

local function fewest_leaves(partition, nodes)
  local sizes, problem = leaves_of(partition)
  -- A user may type any name, which Slurm refuses only later. Those share one line.
  local key = site.partitions[partition] and partition or problem
  if problem and not logged[key] then
    logged[key] = true
    slurm.log_info("%s", "splace: jobs in partition " .. partition .. " get no --switches: " .. problem)
  end
  for leaves, size in ipairs(sizes or {}) do
    nodes = nodes - size
    if nodes <= 0 then
      return leaves
    end
  end
end

local function default_partition(partitions)
  for name, partition in pairs(partitions or {}) do
    if partition.flag_default == 1 then
      return name
    end
  end
  return site.default_partition
end

local function is_set(value)
  return value ~= nil and value ~= 0 and value ~= slurm.NO_VAL and value ~= slurm.NO_VAL16
end

local function ask_for_few_switches(job, partitions)
  local nodes = is_set(job.min_nodes) and job.min_nodes or 0
  if is_set(job.num_tasks) and is_set(job.ntasks_per_node) then
    nodes = math.max(nodes, math.ceil(job.num_tasks / job.ntasks_per_node))
  end
  if nodes < 2 or is_set(job.req_switch) or job.req_nodes then
    return
  end
  -- One count serves all of a job's partitions, so it must be within reach in each.
  local leaves = 0
  for name in (job.partition or default_partition(partitions) or "(default)"):gmatch("[^,]+") do
    leaves = math.max(leaves, fewest_leaves(name, nodes) or 0)
  end
  if leaves > 0 then
    job.req_switch, job.wait4switch = leaves, WAIT_SECONDS
  end
end

slurm_job_submit = slurm_job_submit or function(job, partitions)
  ask_for_few_switches(job, partitions)
  return slurm.SUCCESS
end

slurm_job_modify = slurm_job_modify or function()
  return slurm.SUCCESS
end

return ask_for_few_switches
