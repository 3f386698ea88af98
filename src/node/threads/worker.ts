import { serve } from "./serve.js";
import { LIBRARY_TASKS } from "./tasks.js";

serve(LIBRARY_TASKS);
