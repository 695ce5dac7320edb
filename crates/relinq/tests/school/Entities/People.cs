using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using System.Text.Json.Serialization;

namespace School.Entities;

public abstract class Entity<TKey> where TKey : struct, IEquatable<TKey>
{
    [Key, DatabaseGenerated(DatabaseGeneratedOption.Identity)]
    public TKey Id { get; protected set; }

    [Timestamp]
    public byte[]? RowVersion { get; set; }

    public bool IsDeleted { get; private set; }

    public event EventHandler? Changed;

    public void Delete()
    {
        IsDeleted = true;
        Changed?.Invoke(this, EventArgs.Empty);
    }
}

public abstract class Person : Entity<int>
{
    public const int LongestName = 2 * 25;
    private string _lastName = string.Empty;

    [Required, StringLength(LongestName, ErrorMessage = "Too long (over {1})")]
    [JsonPropertyName("given_name")]
    public required string FirstName { get; init; }

    public string LastName
    {
        get => _lastName;
        set => _lastName = value;
    }

    public Address? Address { get; set; }
    public Uri? HomePage { get; set; }

    [JsonIgnore]
    public string? PasswordHash { get; set; }

    /// <summary>As it is printed on a badge.</summary>
    [NotMapped]
    public virtual string Badge => $"{LastName}, {FirstName}";
}

[Table("Student"), Index(nameof(Enrolled), IsUnique = false)]
public sealed class Student : Person
{
    private readonly List<Enrollment> _enrollments = new();

    public DateOnly Enrolled { get; set; }
    public IReadOnlyCollection<Enrollment> Enrollments => _enrollments.AsReadOnly();
    public int Credits() { return _enrollments.Sum(e => e.Course.Credits); }

    public double Average()
    {
        var sum = 0.0;
        foreach (var enrollment in _enrollments) sum += (int)enrollment.Grade!;
        return sum / _enrollments.Count;
    }
}

public class Instructor : Person
{
    [Column(TypeName = "decimal(18, 2)")]
    public decimal Salary { get; set; }
    public List<string> Offices { get; set; } = [];
    public override string Badge => "Dr " + LastName;
}

[Owned]
public record Address(string Street, string City, string Country = "NO");
