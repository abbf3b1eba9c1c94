-- Has Slurm wait a while for the fewest leaf switches that could hold each job. The request expires by itself, and
-- nothing runs but arithmetic: topology.conf is read once, when the controller loads this file.
--
-- Install it as job_submit.lua, or from your own call dofile(THIS_FILE)(job_desc) at the end of slurm_job_submit.

local WAIT_SECONDS = 300
local CONF_FOLDER = (os.getenv("SLURM_CONF") or "/etc/slurm/slurm.conf"):match("^(.*)/") or "."

local function count_hosts(hostlist)
  local total = 0
  local function span_sizes(spans)
    local size = 0
    for first, last in spans:gmatch("(%d+)%-?(%d*)") do
      size = size + (tonumber(last) or tonumber(first)) - tonumber(first) + 1
    end
    return "{" .. size .. "}"
  end
  for term in hostlist:gsub("%b[]", span_sizes):gmatch("[^,]+") do
    local hosts = 1
    for size in term:gmatch("{(%d+)}") do
      hosts = hosts * tonumber(size)
    end
    total = total + hosts
  end
  return total
end

local function read_leaf_sizes()
  local sizes, file = {}, io.open(CONF_FOLDER .. "/topology.conf")
  if file then
    for line in file:read("*a"):gsub("\\\n", ""):lower():gmatch("[^\n]+") do
      local hostlist = line:match("^%s*switchname=[^#]*%snodes=([^%s#]+)")
      sizes[#sizes + 1] = hostlist and count_hosts(hostlist)
    end
    file:close()
  end
  table.sort(sizes, function(a, b) return a > b end)
  return sizes
end

local leaf_sizes = read_leaf_sizes()

local function is_set(value)
  return value ~= nil and value ~= 0 and value ~= slurm.NO_VAL and value ~= slurm.NO_VAL16
end

local function ask_for_few_switches(job)
  local nodes = is_set(job.min_nodes) and job.min_nodes or 0
  if is_set(job.num_tasks) and is_set(job.ntasks_per_node) then
    nodes = math.max(nodes, math.ceil(job.num_tasks / job.ntasks_per_node))
  end
  if nodes < 2 or is_set(job.req_switch) or job.req_nodes then
    return
  end
  for leaves, size in ipairs(leaf_sizes) do
    nodes = nodes - size
    if nodes <= 0 then
      job.req_switch, job.wait4switch = leaves, WAIT_SECONDS
      return
    end
  end
end

slurm_job_submit = slurm_job_submit or function(job)
  ask_for_few_switches(job)
  return slurm.SUCCESS
end

slurm_job_modify = slurm_job_modify or function()
  return slurm.SUCCESS
end

return ask_for_few_switches
