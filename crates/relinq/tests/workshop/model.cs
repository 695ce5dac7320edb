// A little of everything that a tree can name. The `version-1` files were written against it.
namespace Workshop;

public class WorkshopContext
{
    public Row A { get; set; }
    public Row Empty { get; set; }
    public Tools T { get; set; }
    public Box<int> Box { get; set; }
    public IQueryable<Part> Parts { get; set; }
    public int[] Ints { get; set; }
    public int[,] Grid { get; set; }
    public Dictionary<string, int> Ages { get; set; }
    public dynamic Any { get; set; }
}

public enum Color { Red, Green, Blue }
[Flags] public enum Access : byte { None = 0, Read = 1, Write = 2 }

public class Row
{
    public int I;
    public byte B;
    public long L;
    public char C;
    public double D;
    public decimal M;
    public bool F;
    public bool G;
    public string S;
    public Color Color;
    public Access Access;
    public DateTime When;
    public Money Money;
    public Part Part;
    public int? NI;
    public bool? NF;
    public decimal? NM;
    public DateTime? NWhen;
    public object O => I;
    public Func<int, int> Step => x => x + I;
}

public struct Money
{
    public decimal Amount { get; set; }
    public static implicit operator Money(decimal amount) => new Money { Amount = amount };
    public static explicit operator decimal(Money money) => money.Amount;
    public static explicit operator int(Money money) => (int)money.Amount;
    public static Money operator +(Money a, Money b) => new Money { Amount = a.Amount + b.Amount };
}

public class Part
{
    public string Name { get; set; }
    public int[] Sizes { get; set; }
    public Part Next { get; set; }
    public int Total => Sizes.Sum(s => s * Name.Length);
    public bool Has(int size) => Sizes.Any(s => s == size);
    public virtual int Weight() => 1;
}

public sealed class Gear : Part
{
    public int Teeth { get; set; }
    public override int Weight() => Teeth;
}

public class Box<T>
{
    public T Value { get; set; }
    public string Put(T item) => "T";
    public string Put(int item) => "int";
    public U Map<U>(Func<T, U> f) => f(Value);
}

public class Ticket
{
    public Guid Id { get; set; } = Guid.NewGuid();
}

public class Vault
{
    private int code = 7;
    public int Peek => code;
    public class Key { public int Cut; }
}

internal class Hidden { public static int Value => 1; }

public class Tools
{
    public string Pick(int x) => "int";
    public string Pick(long x) => "long";
    public string Pick(object x) => "object";
    public string Many(string first, params int[] rest) => first + rest.Length;
    public string Optional(int a, int b = 5) => a + "," + b;
    public string Apply(Func<string, int> f) => "string";
    public string Apply(Func<int[], int> f) => "array";
    public int Twice(int x) => x + x;
    public int Second(int a, int b) => b;
    public bool Same(Guid id) => id == id;
    public int Factorial(int n) => n <= 1 ? 1 : n * Factorial(n - 1);
    public T Only<T>(T part) where T : Part => part;
    public int @class => 3;
    public static int Year => DateTime.UtcNow.Year;
    public static int Age(int born) => Year - born;
    public static readonly Part Spare = new Part { Name = "spare" };
    private int Secret => 42;
}
