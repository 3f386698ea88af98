import { serve } from "../node/threads/serve.js";
import { LIBRARY_TASKS } from "../node/threads/tasks.js";
import { loadSubcommands } from "./commands.js";
import { groupTask } from "./compute.js";

serve([...LIBRARY_TASKS, ...(await loadSubcommands()).map(groupTask)]);
