import {
  association,
  attributesFor,
  build,
  buildStubbed,
  create,
  defineFactory,
  many,
  modifyFactory,
  paramsFor,
  sequence,
} from 'factory-jest';
import { DataTypes } from 'sequelize';
import { setDefaultParent } from '../../src/factory';
import { probe } from '../../src/scope/probe';
import { dialects } from '../support/dialects.mjs';
import { blog, INTEGER, required, STRING, useModels } from './database.mjs';

describe.each(dialects)('$dialect', (server) => {
  const db = useModels(blog, server);
  const counts = () => Promise.all([db.User, db.Post, db.Comment].map((model) => model.count()));

  beforeEach(() => {
    defineFactory('user', {
      aliases: ['author'],
      transient: { count: 3 },
      attributes: { name: sequence((n) => `User ${n}`) },
      traits: {
        withPosts: { posts: many('post', ({ count }) => count) },
        withComments: { comments: many('comment', 1) },
        admin: { admin: true },
      },
    });
    defineFactory('post', { attributes: { title: 'T', author: association() } });
    defineFactory('comment', { attributes: { post: association() } });
  });

  test('a record or its key, in an override or a higher layer, makes no spare parent', async () => {
    const author = await create('user');
    modifyFactory('post', { traits: { keyed: { authorId: author.id }, wrong: { authorId: 999 } } });
    defineFactory('keyFirst', {
      model: 'Post',
      attributes: { title: 'T', authorId: 999, author: association() },
    });
    for (const args of [
      ['post', { author }],
      ['post', { authorId: author.id }],
      ['post', 'keyed'],
      ['post', 'wrong', { author }],
      ['keyFirst', { author }],
      ['keyFirst', { authorId: author.id }],
    ]) {
      expect([build(...args).authorId, (await create(...args)).authorId]).toEqual([
        author.id,
        author.id,
      ]);
    }
    expect((await create('post', { author: null })).get()).toMatchObject({
      author: null,
      authorId: null,
    });
    expect(await counts()).toEqual([1, 7, 0]);
  });

  test('a parent known only by its key can be handed on, but not read', async () => {
    const { id } = await create('user');
    expect(build('post', { authorId: id, title: ({ author }) => `By ${author.id}` }).title).toBe(
      `By ${id}`,
    );
    const post = await create('post', {
      authorId: id,
      comments: many('comment', 1, ({ author }) => ({ user: author })),
    });
    expect(post.comments[0].userId).toBe(id);
    expect(() => build('post', { authorId: id, title: ({ author }) => author.name })).toThrow(
      'only "authorId" was given',
    );
  });

  test('children point at their owner and make no second one, and two traits combine', async () => {
    const user = await create('user', 'withPosts', 'withComments');
    expect(user.posts.map((post) => [post.authorId, post.author === user])).toEqual(
      Array(3).fill([user.id, true]),
    );
    expect([user.comments[0].userId, await counts()]).toEqual([user.id, [2, 4, 1]]);
  });

  test('records are attached as if loaded with include', async () => {
    const post = await create('post', { comments: [{ text: 'a' }] });
    const json = JSON.parse(JSON.stringify(post));
    expect(json).toMatchObject({ author: { name: 'User 1' }, comments: [{ text: 'a' }] });
    expect([json.comments[0].post, post.changed(), post.get('author')]).toEqual([
      undefined,
      false,
      post.author,
    ]);
    await db.User.update({ name: 'New' }, { where: {} });
    await post.update({ title: 'Changed' });
    expect((await post.reload()).get({ plain: true })).toMatchObject({
      title: 'Changed',
      author: { name: 'New' },
      comments: [{ text: 'a' }],
    });
  });

  test('one call makes a graph from objects, records and associations', async () => {
    const [moved, unsaved] = [await create('post'), build('post', { author: null })];
    const posts = [
      { title: 'Nested', comments: [{ user: { name: 'Bo' } }] },
      moved,
      unsaved,
      association('post'),
      many('post', 2),
    ];
    const user = await create('user', { posts });
    expect([await user.countPosts(), user.posts[1], await counts()]).toEqual([6, moved, [3, 6, 1]]);
    expect((await db.Comment.findOne({ include: 'user' })).user.name).toBe('Bo');
    expect(() => JSON.stringify(user)).not.toThrow();
  });

  test('an unsaved parent is saved once, with its own parents', async () => {
    const post = build('post');
    const comments = await Promise.all([create('comment', { post }), create('comment', { post })]);
    expect([comments[1].postId, post.authorId, await counts()]).toEqual([
      post.id,
      post.author.id,
      [1, 1, 2],
    ]);
  });

  test('a record and its parent share a grandparent under every strategy', async () => {
    modifyFactory('comment', { attributes: { text: ({ post }) => post.author.name } });
    defineFactory('reply', {
      model: 'Comment',
      attributes: {
        user: association(),
        post: association(({ user }) => ({ author: user })),
        text: ({ post }) => post.author.name,
      },
    });
    for (const helper of [create, build, buildStubbed]) {
      const reply = await helper('reply');
      expect(reply.post.author).toBe(reply.user);
    }
    const { userId, postId } = await paramsFor('reply');
    expect([(await db.Post.findByPk(postId)).authorId, await counts()]).toEqual([
      userId,
      [2, 2, 1],
    ]);
    expect(attributesFor('reply')).toEqual({ text: 'User 5' });
  });

  test('a default parent stands in for plain associations, while its scope lasts', async () => {
    defineFactory('boss', { parent: 'user', use: ['admin'] });
    const user = await create('user');
    const isDefault = (author) => build('post', { author }).author === user;
    await probe('default', async () => {
      setDefaultParent(user);
      expect((await create('comment')).post.author).toBe(user);
      const asked = [
        association('user'),
        association('user', 'admin'),
        { age: 1 },
        association('boss'),
      ];
      expect(asked.map(isDefault)).toEqual([true, false, false, false]);
    });
    expect(isDefault(undefined)).toBe(false);
  });
});

describe.each(dialects)('keys on $dialect', (server) => {
  const db = useModels((sequelize) => {
    const define = (name, columns = {}) => sequelize.define(name, columns, { underscored: true });
    const uuid = () => ({ type: DataTypes.UUID, primaryKey: true, defaultValue: DataTypes.UUIDV4 });
    const School = define('School', { id: uuid(), code: { type: STRING, unique: true } });
    const Student = define('Student', { name: STRING });
    const Profile = define('Profile');
    const Course = define('Course', { title: STRING });
    const Enrolment = define('Enrolment', { grade: { type: INTEGER, defaultValue: 0 } });
    const Note = define('Note', { subjectType: required(STRING) });
    Student.belongsTo(School, { as: 'school', foreignKey: 'schoolCode', targetKey: 'code' });
    School.hasMany(Student, { as: 'students', foreignKey: 'schoolCode', sourceKey: 'code' });
    Student.belongsTo(Student, { as: 'mentor' });
    Student.hasOne(Profile, { as: 'profile', foreignKey: 'studentId' });
    Profile.belongsTo(Student, { as: 'student', foreignKey: 'studentId' });
    Profile.belongsTo(School, { as: 'school' });
    School.hasMany(Course, { as: 'courses', foreignKey: 'schoolId' });
    Student.belongsToMany(Course, { as: 'courses', through: Enrolment });
    for (const [as, model] of [
      ['student', Student],
      ['course', Course],
    ]) {
      const options = { foreignKey: 'subjectId', constraints: false };
      model.hasMany(Note, { ...options, as: 'notes', scope: { subjectType: as } });
      Note.belongsTo(model, { ...options, as });
    }
  }, server);

  beforeEach(() => {
    const sameSchool = ({ school }) => ({ school });
    defineFactory('school', { attributes: { code: sequence((n) => `S${n}`) } });
    defineFactory('student', {
      attributes: { school: association(), profile: association(sameSchool) },
    });
    defineFactory('profile', {
      attributes: { school: association(), student: association(sameSchool) },
    });
    defineFactory('note', { attributes: { student: association() } });
  });

  test('two factories that refer to each other work from either end, by UUID and non-primary keys', async () => {
    const [student, profile] = [await create('student'), await create('profile')];
    expect([student.schoolCode, student.profile.schoolId]).toEqual(['S1', student.school.id]);
    expect([profile.student.profile, profile.student.schoolCode]).toEqual([profile, 'S2']);
    expect(
      await Promise.all([db.School, db.Student, db.Profile].map((model) => model.count())),
    ).toEqual([2, 2, 2]);
    expect(JSON.stringify([build('profile'), buildStubbed('student')])).toContain(
      '"schoolCode":"S4"',
    );
    expect(await paramsFor('student')).toEqual({
      schoolCode: 'S5',
      profile: { schoolId: expect.any(String) },
    });
  });

  test('a has-many with no other side sets the key, and so does an association at the column', async () => {
    const school = await create('school', { courses: [{}], students: [{}] });
    expect([await school.countCourses(), await school.countStudents()]).toEqual([1, 1]);
    const course = await create('course', { schoolId: association() });
    expect((await db.School.findByPk(course.schoolId)).code).toBe('S2');
  });

  test('a finite self-reference works, and an endless one is reported', async () => {
    const student = await create('student', { mentor: { mentor: { name: 'Top' } } });
    expect((await (await student.getMentor()).getMentor()).name).toBe('Top');
    modifyFactory('student', { attributes: { mentor: association('student') } });
    expect(() => build('student')).toThrow(
      /cycle[^]*student > mentor \(student\) > mentor \(student\)\n/,
    );
  });

  test('belongs-to-many makes join rows, with their own columns and composite key', async () => {
    const old = await create('course');
    const courses = [
      old,
      { title: 'Art', Enrolment: { grade: 5 } },
      many('course', 1, { Enrolment: { grade: 7 } }),
    ];
    const student = await create('student', { courses });
    expect(student.courses.map((course) => course.Enrolment.grade)).toEqual([0, 5, 7]);
    const stored = await student.getCourses({ order: ['id'] });
    expect(stored.map((course) => course.Enrolment.grade)).toEqual([0, 5, 7]);
    expect((await student.reload()).courses).toHaveLength(3);

    const stub = buildStubbed('student', { courses: [{}] });
    expect(stub.courses[0].Enrolment).toMatchObject({
      StudentId: stub.id,
      CourseId: stub.courses[0].id,
    });
    const note = await create('note', { student: build('student', { courses: [courses[1]] }) });
    expect((await note.student.getCourses())[0].Enrolment.grade).toBe(5);
    expect((await paramsFor('student', { courses: [courses[1]] })).courses).toMatchObject([
      courses[1],
    ]);
  });

  test('polymorphic associations set their type from either side', async () => {
    const course = await create('course', { notes: many('note', 2) });
    const note = await create('note', { course });
    expect([note.subjectType, await course.countNotes(), await db.Student.count()]).toEqual([
      'course',
      3,
      0,
    ]);
    expect((await create('note')).subjectType).toBe('student');
    expect(await paramsFor('note', { course })).toEqual({
      subjectType: 'course',
      subjectId: course.id,
    });
  });
});

describe('without association metadata', () => {
  useModels(blog);

  test('associations are values that follow the strategy, in arrays and transients too', async () => {
    defineFactory('address', { model: Object, attributes: { city: 'Oslo', zip: 1 } });
    defineFactory('team', {
      model: Object,
      transient: { lead: association('user') },
      attributes: {
        leadId: ({ lead }) => lead.id,
        members: () => [association('user')],
        address: association(),
      },
    });
    const team = await create('team', { address: { zip: 2 } });
    expect(team).toMatchObject({
      leadId: 1,
      members: [{ isNewRecord: false }],
      address: { city: 'Oslo', zip: 2 },
    });
    expect(build('team', { address: team.address }).address).toBe(team.address);
    expect(build('team').members[0].isNewRecord).toBe(true);
    expect(() => buildStubbed('team').members[0].save()).toThrow('stub');
  });
});
