import { bandTask } from "../../analysis/bootstrap/bootstrap.js";
import { restartTask } from "../../analysis/clusters/search.js";
import { contaminationTask } from "../../analysis/compare/contamination.js";
import { influenceTask } from "../../analysis/compare/influence.js";
import { variabilityTask } from "../../analysis/compare/variability.js";
import { columnsTask } from "../../engine/columns.js";
import { sweepTask } from "../../engine/sweep.js";
import type { Task } from "../../engine/tasks.js";

export const LIBRARY_TASKS: Task<never, never, unknown>[] = [
  sweepTask,
  columnsTask,
  restartTask,
  bandTask,
  contaminationTask,
  influenceTask,
  variabilityTask,
];
