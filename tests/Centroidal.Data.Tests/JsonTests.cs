using static Centroidal.Data.Tests.Files;

namespace Centroidal.Data.Tests;

public class JsonTests
{
    private const string Records = "[{'n':'a','x':1,'y':2.5},{'n':'b','x':3,'y':4},{'n':'c','x':5,'y':6}]";

    [Theory]
    [InlineData(Records)]
    [InlineData("\uFEFF[\r\n {\r\n  'x': 1, 'y': 2.5\r\n },\r\n {'x':3,'y':4},\r\n {'y':6,'x':5}\r\n]\r\n")]
    [InlineData("{'count':3,'result':{'rows':" + Records + "}}")]
    [InlineData("{'schema':{'fields':[{'name':'x'},{'name':'y'}]},'data':" + Records + "}")]
    [InlineData("{'n':{'0':'a','1':'b','2':'c'},'x':{'0':1,'1':3,'2':5},'y':{'0':2.5,'1':4,'2':6}}")]
    [InlineData("{'x':{'a':1,'b':3,'c':5},'y':{'a':2.5,'b':4,'c':6}}")]
    [InlineData("{'0':{'x':1,'y':2.5},'1':{'x':3,'y':4},'2':{'x':5,'y':6}}")]
    [InlineData("{'a':{'n':'a','x':1,'y':2.5},'b':{'n':'b','x':3,'y':4},'c':{'n':'c','x':5,'y':6}}")]
    [InlineData("{'columns':['n','x','y'],'index':[0,1,2],'data':[['a',1,2.5],['b',3,4],['c',5,6]]}")]
    [InlineData("{'x':[1,3,5],'y':[2.5,4,6]}")]
    [InlineData("[['x','y'],[1,2.5],[3,4],[5,6]]")]
    [InlineData("{\n 'x': 1,\n 'y': 2.5\n}\n{\n 'x': 3,\n 'y': 4\n}\n{\n 'x': 5,\n 'y': 6\n}\n")]
    public void A_table_reads_the_same_in_every_layout(string text)
    {
        var data = Read(Json(text));

        Assert.Equal("1 2.5|3 4|5 6", data.Points.Show());
        Assert.Equal(["x", "y"], data.ColumnNames);
    }

    [Theory]
    [InlineData("[[1,2,3],[4,5,6]]"), InlineData("[\n[1,2,3],\n[4,5,6]\n]")]
    [InlineData("{'data':[{'index':0,'embedding':[1,2,3]},{'index':1,'embedding':[4,5,6]}],'usage':{'tokens':9}}")]
    [InlineData("{'r':{'data':[{'i':0,'v':[1,2,3]}],'tokens':9}}\n{'r':{'data':[{'i':0,'v':[4,5,6]}],'tokens':7}}")]
    [InlineData("{'v':[[1,2,3]],'tokens':9}\n{'v':[[4,5,6]],'tokens':7}")]
    [InlineData("{'n':{'0':7,'1':8},'v':{'0':[1,2,3],'1':[4,5,6]}}")]
    [InlineData("{'ids':['a','b'],'embeddings':[[1,2,3],[4,5,6]]}")]
    public void A_list_at_any_depth_is_the_features(string text) =>
        Assert.Equal("1 2 3|4 5 6", Read(Json(text)).Points.Show());

    [Fact]
    public void Pythons_NaN_is_missing_outside_strings()
    {
        var text = Json("{'t':'a NaN','x':1}\n{'t':'b','x':NaN}\n{'t':'\\'Infinity','x':3}\n");

        var data = Read(text, new() { Missing = MissingCells.Drop, TextColumns = ["t"] });

        Assert.Equal("1|3", data.Points.Show());
        Assert.Equal(["a NaN", "\"Infinity"], data.GetText("t"));
        Assert.Matches("line 2.*'-Infinity' is not a finite", Refusal(Json("{'x':1}\n{'x':-Infinity}\n")));
    }

    [Fact]
    public void A_layout_that_was_guessed_gets_a_note()
    {
        Assert.Contains("taken for a column", Assert.Single(Read(Json("{'x':[1,3,5],'y':[2,4,6]}")).Warnings));
        Assert.Contains("not from 'links'",
            Assert.Single(Read(Json("{'links':[{'p':1},{'p':2}],'rows':" + Records + "}")).Warnings));
    }

    [Theory]
    [InlineData("[{'x':1},\n{'x':2", "line 2"), InlineData("[{'x':1},{'x':null}]", "row 2, column 1 ('x')")]
    [InlineData("{'d':[{'v':[1,2]},{'v':[3,4]}]}\n{'d':[{'v':[5,6]}]}", "line 1: 'd[].v' occurs twice")]
    [InlineData("[{'x':'a'},{'x':'b'}]", "no numeric column")]
    public void Faults_name_their_place_and_no_separator(string text, string fault)
    {
        Assert.Contains(fault, Refusal(Json(text)));
        Assert.DoesNotContain("Separator", Refusal(Json(text)));
    }

    private static string Json(string text) => text.Replace('\'', '"');
}
