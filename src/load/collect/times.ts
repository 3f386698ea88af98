import { closeCentury } from "../cells/century.js";
import { areIntervals } from "../cells/clock.js";
import { chooseOrder, ORDER_NAMES, possibleOrders } from "../cells/date-order.js";
import { WallClock } from "../cells/stamp-reader.js";
import { wallClockIn } from "../cells/zone.js";
import type { Scale } from "../curves/curves.js";
import type { Log } from "../log.js";
import { Doubles } from "../numeric.js";
import type { DateOrder, ReadOptions } from "../options.js";
import type { TimeColumns } from "../table/time-columns.js";
import type { Row } from "../text/row.js";
import type { NumberReader } from "./numbers.js";
import { type TimeReader, TimeReaders } from "./time-readers.js";

/** Gathers each row's time. While the order of day and month is open, it keeps the times under every order. */
export class TimeCollector {
  private candidates: { order: DateOrder; read: TimeReader; times: Doubles; latest: number }[];
  private readonly example?: string;
  private readonly wall: WallClock;
  private readonly readers: TimeReaders;

  constructor(
    private readonly time: TimeColumns,
    numbers: NumberReader,
    private readonly options: ReadOptions,
    expectedRows: number,
  ) {
    const { timezone, align, dateOrder } = options;
    // Time since a first reading does not jump when the clocks change.
    const fromInstant = align ? (instant: number) => instant : timezone ? wallClockIn(timezone) : undefined;
    this.wall = new WallClock(
      fromInstant,
      time.columns.some(({ cells }) => areIntervals(cells.slice(0, 200))),
    );
    this.readers = new TimeReaders(time, numbers, this.wall);
    const { orders, example } = possibleOrders(time.kind === "stamp" ? (time.roles.whole?.cells ?? []) : [], dateOrder);
    this.example = example;
    this.candidates = orders.map((order) => ({
      order,
      read: this.readers.reader(order, () => this.candidates[0].times.length),
      times: new Doubles(expectedRows),
      latest: 0,
    }));
  }

  get dateOrder(): DateOrder | undefined {
    return this.example !== undefined && this.candidates.length === 1 ? this.candidates[0].order : undefined;
  }

  /** False if the row has no readable time. */
  take(row: Row): boolean {
    let readable = 0;
    for (const candidate of this.candidates) {
      candidate.latest = candidate.read(row);
      if (!Number.isNaN(candidate.latest)) readable++;
    }
    if (readable === 0) return false;
    if (readable < this.candidates.length)
      this.candidates = this.candidates.filter(({ latest }) => !Number.isNaN(latest));
    for (const { times, latest } of this.candidates) times.push(latest);
    return true;
  }

  private hasShortYears(): boolean {
    const { kind, roles, code } = this.time;
    return kind === "stamp" && !code && !(roles.whole ?? roles.year)?.cells.some((cell) => /\d{4}/.test(cell));
  }

  finish(log: Log, known?: DateOrder): { times: Float64Array; scale: Scale } {
    const { kind, columns, code } = this.time;
    const readings = new Map(this.candidates.map(({ order, times }) => [order, times.view()]));
    const order = chooseOrder(readings, this.example ?? "", known);
    if (this.example !== undefined) log.decide("date order", ORDER_NAMES[order], { dateOrder: order });
    const times = readings.get(order) as Float64Array;
    if (this.hasShortYears()) closeCentury(times);
    if (code) log.note("coded-times", `The times were read as ${code.name}.`);
    const { timezone } = this.options;
    if (this.wall.hasOffsets) log.decide("clock", timezone ?? (code ? "UTC" : "as written, whatever the offset"));
    else if (timezone) log.warn("timezone-unused", "--timezone changed nothing, because the times carry no offset.");
    const name = columns.length === 1 ? columns[0].name : "";
    const closesDays = this.wall.closesDays && !(timezone && this.wall.hasOffsets);
    const { labels } = this.readers;
    const scale = { kind, name: name || "time", labels: labels.size > 0 ? labels : undefined, closesDays };
    return { times, scale };
  }
}
