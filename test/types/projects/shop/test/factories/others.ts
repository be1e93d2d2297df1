import { association, defineFactory, many, namespace, sequence } from 'factory-jest';
import { Money, Note, Player, Team } from '../../models';

export const factories = {
  note: defineFactory('note', {
    model: Note,
    transient: { lines: 1 },
    attributes: { text: 'Text', stars: ({ text }) => text.length, owner: association('user') },
  }),
};

export const team = defineFactory('team', {
  model: 'Team',
  attributes: { name: 'Reds' },
  traits: { full: { players: many('player', 11) } },
});

export const player = defineFactory('player', {
  model: Player,
  attributes: { shirt: sequence(), team: association() },
});

export const money = defineFactory('money', {
  model: Money,
  attributes: { cents: 100, currency: 'USD' },
  initializeWith: ({ cents }) => new Money(cents),
});

export const payload = defineFactory('payload', {
  model: Object,
  transient: { size: 1 },
  attributes: {
    kind: 'order',
    paid: false,
    serial: sequence((n) => n * 2),
    label: ({ kind, size }) => `${kind.toUpperCase()} ${size.toFixed()}`,
    origin: () => ({ city: 'Oslo' }),
    sender: association('editor'),
  },
  traits: { refunded: { paid: true, reason: 'late' } },
});

export const signedPayload = defineFactory('signedPayload', {
  parent: 'payload',
  attributes: { signature: 'abc' },
});

export const billing = namespace('billing');
billing.defineTrait('overdue', { attributes: {} });
export const payer = billing.defineFactory('user', {
  model: Team,
  transient: { debt: 0 },
  attributes: { name: 'Payers' },
  traits: { broke: { use: ['overdue', 'stamped'] } },
});
export const striker = billing.defineFactory('striker', {
  parent: '/player',
  attributes: { team: association('user', 'broke') },
});
