/** A speed for each of the last seconds. It goes by the clock, because a hidden tab's timers do not. */
export class SpeedHistory {
  static seconds = 120;

  /** Oldest first. */
  samples = Array.from({ length: SpeedHistory.seconds + 1 }, () => 0);
  #second = 0;

  get now() {
    return this.samples.at(-1) ?? 0;
  }

  /** @param {number} speed holds from now until the next call */
  record(speed) {
    const second = Math.floor(performance.now() / 1000);
    const passed = Math.min(second - this.#second, SpeedHistory.seconds);
    this.#second = second;
    this.samples = [...this.samples.slice(passed), ...Array(passed).fill(this.now)].with(-1, speed);
  }
}
