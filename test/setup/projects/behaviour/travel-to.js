import { Op } from 'sequelize';
import { Account } from '../models.js';

const timers = typeof vi === 'undefined' ? jest : vi;
const moment = new Date('2001-02-03T04:05:06Z');
const time = moment.getTime();
const RealDate = Date;

describe('travelTo', () => {
  beforeAll(() => expect(Date).toBe(RealDate));
  afterAll(() => expect(Date.now()).toBeGreaterThan(Date.UTC(2024, 0)));

  test('freezes Date and leaves timers running', async () => {
    travelTo(moment);
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect([Date.now(), new Date().getTime(), Date()]).toEqual([time, time, String(moment)]);
  });

  test('leaves the rest of Date as it is', () => {
    travelTo('2001-02-03T04:05:06Z');
    class Deadline extends Date {}
    expect([new Date(0).getTime(), Date.UTC(1970, 0, 2)]).toEqual([0, 86_400_000]);
    expect(new Date(undefined).getTime()).toBeNaN();
    expect([moment instanceof Date, new Date() instanceof RealDate]).toEqual([true, true]);
    expect(new Date()).toStrictEqual(moment);
    expect(new Deadline()).toBeInstanceOf(Deadline);
    expect(new Deadline().getTime()).toBe(time);
  });

  test('sets the timestamps of rows, which date filters find', async () => {
    travelTo(time);
    const { id } = await create('account');
    const found = await Account.findOne({ where: { createdAt: { [Op.lte]: new Date() } } });
    expect(found).toMatchObject({ id, createdAt: moment });
    expect(found.createdAt).toBeInstanceOf(Date);
    travelTo(time + 1000);
    expect((await found.update({ name: 'Later' })).updatedAt.getTime()).toBe(time + 1000);
  });

  describe('in a describe body', () => {
    travelTo(moment);
    const account = givenOnce('account');

    test.each([1, 2])('lasts for the block, whatever its tests do (%i)', () => {
      expect([Date.now(), account().createdAt.getTime()]).toEqual([time, time]);
      travelTo(0);
      expect(Date.now()).toBe(0);
    });
  });

  describe('with fake timers', () => {
    afterEach(() => void timers.useRealTimers());

    test('that were on first', async () => {
      timers.useFakeTimers();
      travelTo(moment);
      const fired = timers.fn();
      setTimeout(fired, 1000);
      timers.advanceTimersByTime(1000);
      expect([Date.now(), fired.mock.calls.length]).toEqual([time, 1]);
      expect((await create('account')).createdAt).toEqual(moment);
      timers.useRealTimers();
      expect(Date.now()).toBe(time);
    });

    test('that come on later', () => {
      travelTo(moment);
      timers.useFakeTimers({ now: 0 });
      expect(new Date().getTime()).toBe(time);
      expect(moment).toBeInstanceOf(Date);
    });
  });

  describe('with fake timers that outlast it', () => {
    afterAll(() => {
      expect(Date.now()).toBe(5);
      timers.useRealTimers();
      expect(Date.now()).toBeGreaterThan(time);
    });

    test('hands the clock back to them', () => {
      travelTo(moment);
      timers.useFakeTimers({ now: 5 });
      expect(Date.now()).toBe(time);
    });
  });

  test('refuses what is no date', () => {
    expect(() => travelTo('soon')).toThrow(/travelTo needs a Date.* not 'soon'/);
    expect(() => travelTo(null)).toThrow(/not null/);
  });
});
