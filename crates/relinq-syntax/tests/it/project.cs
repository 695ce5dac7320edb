extern alias Other;
global using System.Linq;
using static System.Math;
using Pairs = System.Collections.Generic.List<(int A, string B)>;
[assembly: InternalsVisibleTo("Tests")]
#define LOCAL
#nullable enable

using var app = Builder.Create(args);
if (app.IsDevelopment) { app.Run(() => { }); } else { await app.StopAsync(); }
static int Local(int x) => x;

namespace Shop.Data;

#region It's a region
[Table("orders"), System.SerializableAttribute]
public sealed partial class Order<[Tag] TKey>(int seed) : Entity<TKey>(seed + 1), IOrder
    where TKey : class?, IKey, new()
{
    private readonly Dictionary<string, (int, int)> _cache = new Dictionary<string, (int, int)>(), _spare, _last = null!;
    public const int Most = 1 << 4;
    public static int[,] Grid = { { 1, 2 }, { 3, 4 } };
    public event EventHandler? Changed = delegate { };
    public event Action Saved { add { } remove { } }
    ~Order() { }

    [JsonPropertyName("name")] public required string? Name { get; init; } = "";
    public List<Line> Lines { get; private set; } = [];
    public (int Low, int High) Bounds { get => (1, 2); set { _ = value; } }
    public global::System.Guid Key { get { return Empty ? [1] : []; } }
    public string Kind => Name switch { null => $"""{Name}""", _ => throw new("}") };
    public unsafe int* Raw(delegate* unmanaged[Cdecl]<ref int, void> f) { char c = '{'; return null; }
    public ref readonly int this[in int i, params string[] rest] => ref _cells[i];
    int IOrder.this[int i] => this.Lines.Count;
    IEnumerator<T> IEnumerable<T>.GetEnumerator() { yield break; }
    public async Task<T?> Find<T>(this T[] xs, [CallerMemberName] string by = "x", Token t = default) where T : unmanaged { return xs[0]; }

    public Order(string name, int n = 1) : this(n * 2) { Name = name; this.n = n; }
    protected Order(int n) : base(out var x) => Count = n;
    internal Order(string name) { name = name.Trim(); }

    public static bool operator ~=(Order a, Order b) => true;
    public static Line operator .(Order a) => a.First;
    public static Line operator ?.(Order a);
    public static Order operator >>(Order a, int n);
    public static Order operator -(Order a);
    public static Order operator checked -(Order a);
    public static Order operator ++(Order a) { }
    public static bool operator true(Order a);
    public static explicit operator int?(Order a);
#if DEBUG
    it's not C#
#if INNER
#else
#endif
#elif LOCAL && !(A || B) // chosen
    public int Chosen;
#else
    public int NotChosen;
#endif

    [Flags] public enum State : byte { [Display(Name = "New")] Open = 1, Closed = Open | 2, file, }
};
#endregion

public record Line([property: JsonPropertyName("id")] int Id, decimal Price = 0m);
public readonly record struct Point(int X) { public int record; }
file interface IOrder<in A, out B> where A : notnull, allows ref struct { static abstract B Make(A a); }
public delegate ref T Picker<T>(T[] xs) where T : struct;
