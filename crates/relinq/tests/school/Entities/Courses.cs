using System.ComponentModel.DataAnnotations.Schema;

namespace School.Entities
{
    public enum Grade : byte { F, C = 3, B, A }

    [Flags]
    public enum Days { None = 0, Monday = 1 << 0, Tuesday = 1 << 1, Wednesday = 1 << 2 }

    public partial class Course : Entity<Guid>
    {
        public Course()
        {
            Enrollments = new HashSet<Enrollment>();
        }

        public string Title { get; set; } = "Untitled";
        public int Credits { get; set; } = 5;
        public Days Days { get; set; }

        [InverseProperty(nameof(Enrollment.Course))]
        public virtual ICollection<Enrollment> Enrollments { get; set; }
    }

    public partial class Course
    {
        public Dictionary<string, string> Notes { get; } = new();
        public override string ToString() => Title;
    }

    public class Enrollment
    {
        public Grade? Grade { get; set; }
        [ForeignKey("CourseId")] public virtual Course Course { get; set; } = null!;
        public virtual Student Student { get; set; } = null!;
    }
}
