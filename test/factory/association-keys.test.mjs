import {
  association,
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
import { dialects } from '../support/dialects.mjs';
import { INTEGER, required, STRING, useModels } from './database.mjs';

describe.each(dialects)('keys on $name', (server) => {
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

  test('a has-one takes nested overrides, a record or null', async () => {
    const school = await create('school');
    const nested = await create('student', { profile: { school } });
    const given = await create('student', { profile: build('profile', { student: null }) });
    const none = await create('student', { profile: null });
    expect((await nested.getProfile()).schoolId).toBe(school.id);
    expect((await given.getProfile()).id).toBe(given.profile.id);
    expect([none.profile, await db.Profile.count(), await db.Student.count()]).toEqual([
      null,
      2,
      3,
    ]);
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
