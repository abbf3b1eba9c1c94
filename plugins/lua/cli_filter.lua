-- Turns on splace's selection for sbatch, salloc and srun. It runs in the user's own command, so it may ask splace.
-- By default it adds --switches with a wait, which expires by itself. A user who sets SPLACE_PIN=1 gets the very nodes
-- that `splace select` chooses, however long the job then waits. If splace is missing or slow the job goes in unchanged.
--
-- Install it as cli_filter.lua, or from your own call dofile(THIS_FILE)(options) at the end of slurm_cli_pre_submit.

local PLANNER = "splace"
local WAIT = "5:00"
local TIMEOUT_SECONDS = 15

local DESCRIBING = {
  "nodes", "ntasks", "ntasks-per-node", "cpus-per-task", "partition", "constraint", "reservation", "exclude",
  "mem", "mem-per-cpu", "gres", "gpus", "gpus-per-node", "gpus-per-task",
}

local function quote(text)
  return "'" .. text:gsub("'", "'\\''") .. "'"
end

-- Slurm shows options that were not given as its own placeholders, which differ from one to the next.
local UNSET = { [""] = true, ["0"] = true, ["unset"] = true, ["4294967294"] = true }
local UNSET_BY_NAME = { nodes = "1-0", ntasks = "1" }

local function given(options, name)
  local value = options[name]
  if value and not UNSET[value] and value ~= UNSET_BY_NAME[name] and not value:match("^%-%d") then
    return value
  end
end

-- Slurm puts "gres:" or "gres/" in front of each entry.
local function as_typed(name, value)
  return name == "gres" and ("," .. value):gsub(",gres[:/]", ","):sub(2) or value
end

local function ask(options, flag)
  -- The options already hold the variable that this command obeys, and those of the others name another job's partition.
  local words = {
    "env -u SLURM_PARTITION -u SALLOC_PARTITION -u SBATCH_PARTITION",
    "timeout", TIMEOUT_SECONDS, PLANNER, "select", "--quiet", flag,
  }
  for _, name in ipairs(DESCRIBING) do
    local value = given(options, name)
    if value then
      words[#words + 1] = quote("--" .. name .. "=" .. as_typed(name, value))
    end
  end
  local pipe = io.popen(table.concat(words, " ") .. " 2>/dev/null </dev/null")
  local answer = pipe and pipe:read("*l")
  if pipe then
    pipe:close()
  end
  return answer
end

local function select_nodes(options)
  local is_step = options["type"] == "srun" and (os.getenv("SLURM_JOB_ID") or given(options, "jobid"))
  local is_single = (given(options, "nodes") or "1") == "1" and not given(options, "ntasks-per-node")
  if is_step or is_single or os.getenv("SPLACE_PLACED") or given(options, "nodelist") or (options["switches"] or "0"):match("^[1-9]") then
    return
  end
  if os.getenv("SPLACE_PIN") == "1" then
    local hosts = ask(options, "")
    if hosts then
      options["nodelist"] = hosts
      return
    end
  end
  local leaves = ask(options, "--print-switches")
  if leaves then
    options["switches"] = leaves .. "@" .. WAIT
  end
end

local function succeed()
  return slurm.SUCCESS
end

slurm_cli_pre_submit = slurm_cli_pre_submit or function(options)
  select_nodes(options)
  return slurm.SUCCESS
end
slurm_cli_setup_defaults = slurm_cli_setup_defaults or succeed
slurm_cli_post_submit = slurm_cli_post_submit or succeed

return select_nodes
