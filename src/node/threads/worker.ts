import { bandTask } from "../../analysis/bootstrap/bootstrap.js";
import { contaminationTask } from "../../analysis/compare/contamination.js";
import { influenceTask } from "../../analysis/compare/influence.js";
import { variabilityTask } from "../../analysis/compare/variability.js";
import { sweepTask } from "../../engine/sweep.js";
import { serve } from "./serve.js";

serve([sweepTask, bandTask, contaminationTask, influenceTask, variabilityTask]);
