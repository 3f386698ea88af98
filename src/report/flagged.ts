import { FEWEST_CURVES } from "../analysis/outliers/model.js";
import type { Outliers } from "../analysis/outliers/result.js";

export function countOutliers({ curves }: Outliers): number {
  return curves.filter(({ outlier }) => outlier).length;
}

/** Whether there were enough curves to call any of them odd. If not, "no outliers" would claim too much. */
export function canJudge({ clusters }: Outliers): boolean {
  return clusters.some(({ size }) => size >= FEWEST_CURVES);
}
